// Package kernel holds the inner loops of annealing, in float32.
//
// All conformers of a molecule share one torsion tree and one list of restraints,
// so several can be stepped together, one to a lane of a vector. Each kernel
// exists twice: in plain Go for one lane, and in AVX2 assembly for eight, which
// the program in gen writes. Lists of neighbours hold what is near in any lane.
//
// The assembly checks no index. Its callers build every table in package model,
// and no index depends on a coordinate without being clamped.
package kernel

//go:generate go run -tags generate,purego ./gen -out avx2_amd64.s

import "unsafe"

// Eight is one number for each of eight conformers.
type Eight = [8]float32

// Lanes is one number for each conformer of a batch.
type Lanes interface{ float32 | Eight }

// Width returns the number of lanes of L.
func Width[L Lanes]() int {
	var v L
	return int(unsafe.Sizeof(v) / unsafe.Sizeof(float32(0)))
}

// Each returns the lanes of v, which it shares.
func Each[L Lanes](v *L) []float32 { return unsafe.Slice((*float32)(unsafe.Pointer(v)), Width[L]()) }

// Set is one implementation of all kernels. The type of each argument says what they do.
type Set[L Lanes] struct {
	Inward, Outward func(*Tree[L])

	Blend, Split     func(*Stereo[L])
	Select           func(*Selection[L])
	Restrain         func(*Distances[L])
	Confine          func(*Arcs[L])
	Prefer           func(*Preferences[L])
	Repel, Pack      func(*Contacts[L])
	Bond             func(*HydrogenBonds[L])
	Enclose          func(*Search[L])
	Approach, PairUp func(*Search[L])

	spread func(*Crowd) // its twin is Spreader.addByPairs
}

// Plain is the set in Go, which runs everywhere.
var Plain = &Set[float32]{
	Inward: inward, Outward: outward,
	Blend: blend, Split: split, Select: selectNear, Restrain: restrain, Confine: confine, Prefer: prefer,
	Repel: repel, Pack: pack, Bond: bond, Enclose: enclose, Approach: approach, PairUp: pairUp,
}

// Site is a point that a body carries.
type Site[L Lanes] struct{ At, Force Vec[L] }

// Angle is the state of a torsion. Its Value lies in [−π, π].
type Angle[L Lanes] struct{ Value, Torque L }

// Span is a range of indices.
type Span struct{ First, End int32 }

// NearZero is added to squared distances, in Å², so that coinciding sites divide nothing by zero.
const NearZero = 1e-4
