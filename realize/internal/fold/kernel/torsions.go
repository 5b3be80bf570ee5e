package kernel

import (
	"math"

	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/system"
)

// Arc holds a torsion within Half of Centre, which lies in [−π, π].
type Arc struct {
	Angle                int32
	Centre, Half, Weight float32
}

// Arcs is the argument of Confine. An arc that is missed by d costs
// Weight·d²·(1 + Wall·d²), times its own weight.
type Arcs[L Lanes] struct {
	Energy       L
	Weight, Wall float32
	Arcs         []Arc
	Angles       []Angle[L]
}

// Bins is the number of a table's steps in a full turn, and LastBin lies just inside its end.
const (
	Bins    = system.Bins
	LastBin = Bins - 1e-4
)

// Preference is a table in two angles. Its rows, one for each step of the angle
// Row, begin at Offset and are Stride apart; a table in one angle has Stride 0.
type Preference struct {
	Row, Column    int32
	Offset, Stride int32
	Weight         float32
}

// Preferences is the argument of Prefer, which interpolates linearly in the Tables.
type Preferences[L Lanes] struct {
	Energy      L
	Weight      float32
	Preferences []Preference
	Tables      []float32
	Angles      []Angle[L]
}

func confine(a *Arcs[float32]) {
	for _, arc := range a.Arcs {
		angle, weight := &a.Angles[arc.Angle], a.Weight*arc.Weight
		d := wrap(angle.Value - arc.Centre)
		d -= clamp(d, -arc.Half, arc.Half)
		wall := a.Wall * d * d
		a.Energy += weight * d * d * (1 + wall)
		angle.Torque -= weight * d * (2 + 4*wall)
	}
}

// PerRadian is the number of bins in a radian.
const PerRadian = Bins / (2 * math.Pi)

// locate returns the bin of an angle, and how far into it the angle lies.
func locate(angle float32) (int32, float32) {
	u := clamp(angle*PerRadian+Bins/2, 0, LastBin)
	return int32(u), u - float32(int32(u))
}

func prefer(a *Preferences[float32]) {
	for _, p := range a.Preferences {
		row, column, weight := &a.Angles[p.Row], &a.Angles[p.Column], a.Weight*p.Weight
		i, u := locate(row.Value)
		j, v := locate(column.Value)
		at := p.Offset + i*p.Stride + j
		low, high := a.Tables[at], a.Tables[at+p.Stride]
		lowRise, highRise := a.Tables[at+1]-low, a.Tables[at+p.Stride+1]-high
		low, high = low+v*lowRise, high+v*highRise
		a.Energy += weight * (low + u*(high-low))
		row.Torque -= weight * PerRadian * (high - low)
		column.Torque -= weight * PerRadian * (lowRise + u*(highRise-lowRise))
	}
}
