package chain

import (
	"math"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/place"
)

const (
	// lowShare is the height, relative to the size of a window, below which
	// its square root has lost three digits.
	lowShare = 1e-3
	// sharpenReach is the longest edge, in steps, that may correct a height.
	sharpenReach = 12
	// leastLever is how far off the mirror its near end must lie, relative to
	// the size of a window.
	leastLever = 0.01
)

// sharpen corrects the nearly planar torsion at j, the last of the sweep, whose
// angle has the given variance. An edge to a point of its own block that lies
// well off the mirror gives the height without a square root.
func (c *Chain) sharpen(j int32, variance float64) {
	last := len(c.joints) - 1
	if last < 0 || c.joints[last] == j {
		return
	}
	first := max(j-sharpenReach, 0)
	if last > 0 {
		first = max(first, c.reach(last)+1)
	}
	c.lay(first, j)
	c.span.normals = resize(c.span.normals, c.k)
	mirror, y := c.mirror(j, c.span.normals), c.local[int(j+1)*c.k-2:][:2]
	v, radius, turn := int(c.order[j]), math.Abs(y[0]), 0.0
	for a, u := range c.g.Neighbors(v) {
		i := c.pos[u]
		if i < first || int(i)+c.k >= int(j) {
			continue
		}
		d, lever := c.g.Edges()[c.g.Incident(v)[a]].Lower, mirror.Height(c.at(i))
		if spread := c.slack(i, j-1) * d / (lever * radius); spread*spread < variance && math.Abs(lever) > leastLever*c.size {
			lift := (place.Distance(c.at(i), c.at(j)) - d) * d / lever
			variance, turn = spread*spread, lift/y[0]
			if y[1] == 0 && math.Abs(lift) < safety*spread*radius {
				turn = 0 // truly flat
			}
		}
	}
	// A larger turn means a wrong distance, which the final check will show.
	if before := c.variance[j+1] - c.variance[j]; turn*turn <= safety*safety*before {
		y[0], y[1] = y[0]-turn*(y[1]+turn*y[0]/2), y[1]+turn*y[0]
		c.variance[j+1], c.laidTo = c.variance[j]+variance, min(c.laidTo, j)
	}
}
