//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

// Vector returns the set for eight lanes, or nil if the processor cannot run it.
func Vector() *Set[Eight] {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA {
		return nil
	}
	return avx2
}

var avx2 = &Set[Eight]{
	Inward: inwardAVX2, Outward: outwardAVX2,
	Blend: blendAVX2, Split: splitAVX2, Select: selectAVX2, Restrain: restrainAVX2, Confine: confineAVX2, Prefer: preferAVX2,
	Repel: repelAVX2, Pack: packAVX2, Bond: bondAVX2, Enclose: encloseAVX2, Approach: approachAVX2, PairUp: pairUpAVX2,
	spread: spreadAVX2,
}

func inwardAVX2(args *Tree[Eight])
func outwardAVX2(args *Tree[Eight])
func blendAVX2(args *Stereo[Eight])
func splitAVX2(args *Stereo[Eight])
func selectAVX2(args *Selection[Eight])
func restrainAVX2(args *Distances[Eight])
func confineAVX2(args *Arcs[Eight])
func preferAVX2(args *Preferences[Eight])
func repelAVX2(args *Contacts[Eight])
func packAVX2(args *Contacts[Eight])
func bondAVX2(args *HydrogenBonds[Eight])
func encloseAVX2(args *Search[Eight])
func approachAVX2(args *Search[Eight])
func pairUpAVX2(args *Search[Eight])
func spreadAVX2(args *Crowd)
