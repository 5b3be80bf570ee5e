package nmrfile

import (
	"cmp"
	"math"
	"slices"
)

// Arc is a range of angles in degrees, with -180 ≤ Lower < 180 and
// Lower ≤ Upper ≤ Lower+360.
type Arc struct{ Lower, Upper float64 }

// newArc returns the arc that runs upwards from lower until it meets upper.
func newArc(lower, upper float64) Arc {
	width := upper - lower
	if width < 0 {
		// From 180 to -180 is the whole circle rather than one point.
		width = 360 - math.Mod(-width, 360)
	}
	lower -= 360 * math.Floor((lower+180)/360)
	lower = min(max(lower, -180), math.Nextafter(180, 0)) // rounding
	return Arc{lower, lower + min(max(width, 0), 360)}
}

// cover returns the shortest arc that holds all the arcs: the circle without
// the widest gap between them.
func cover(arcs []Arc) Arc {
	if len(arcs) == 1 {
		return arcs[0]
	}
	arcs = slices.SortedFunc(slices.Values(arcs), func(a, b Arc) int { return cmp.Compare(a.Lower, b.Lower) })
	reach := math.Inf(-1)
	for _, a := range arcs {
		reach = max(reach, a.Upper-360)
	}
	best, gap := Arc{-180, 180}, 0.0
	for _, a := range arcs {
		if a.Lower-reach > gap {
			gap = a.Lower - reach
			best = Arc{a.Lower, max(a.Lower, reach+360)}
		}
		reach = max(reach, a.Upper)
	}
	return best
}
