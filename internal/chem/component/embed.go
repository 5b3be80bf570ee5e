package component

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/lbfgs"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

// span is a distance between two atoms, and volume a range for the signed volume of four.
type (
	span struct {
		u, v           int
		length, weight float64
	}
	volume struct {
		atoms        [4]int
		lower, upper float64
	}
)

// embed places the atoms of an entry that has no coordinates, by distance geometry
// on its bond lengths, angles, fixed torsions, planes and chiral centres. It starts
// at random in four dimensions, where a centre can invert, and presses into three.
func (e entry) embed(c *Component) error {
	spans, err := e.spans(c)
	if err != nil {
		return err
	}
	volumes := e.volumes(c)
	const tries, strainPerAtom = 20, 0.004
	rng := rand.New(rand.NewPCG(1, 0))
	x, grad := make([]float64, 4*len(c.Atoms)), make([]float64, 4*len(c.Atoms))
	least := math.Inf(1)
	var minimizer lbfgs.Minimizer
	for try := 0; try < tries && least > strainPerAtom*float64(len(c.Atoms))/10; try++ {
		for k := range x {
			x[k] = 3 * rng.NormFloat64()
		}
		for _, pressure := range []float64{0, 0.05, 5} {
			minimizer.Minimize(context.Background(), func(x, grad []float64) float64 { return strain(spans, volumes, pressure, x, grad) }, x, lbfgs.Settings{Steps: 400})
		}
		if s := strain(spans, volumes, 5, x, grad); s < least {
			least = s
			for v := range c.Atoms {
				c.Atoms[v].At = geom.Vec{X: x[4*v], Y: x[4*v+1], Z: x[4*v+2]}
			}
		}
	}
	if !(least <= strainPerAtom*float64(len(c.Atoms))) {
		return fmt.Errorf("no geometry meets the lengths, angles, planes and chiral centres of %q; give a dictionary with coordinates", c.Name)
	}
	return c.check()
}

// atomsOf returns the atoms that columns of a row name, if all exist and differ.
func (c *Component) atomsOf(r row, columns ...string) ([]int, bool) {
	var atoms []int
	for _, column := range columns {
		v := c.Find(r.get("atom_id_" + column))
		if v < 0 || slices.Contains(atoms, v) {
			return nil, false
		}
		atoms = append(atoms, v)
	}
	return atoms, true
}

// spans returns the distances over one and two bonds, and those over three that a
// torsion fixes. A torsion that can turn pulls only weakly, to pucker rings.
func (e entry) spans(c *Component) ([]span, error) {
	var spans []span
	lengths, angles := map[[2]int]float64{}, map[[3]int]float64{}
	for _, r := range e.rows("chem_comp_bond") {
		a, _ := c.atomsOf(r, "1", "2")
		length, ok := textio.Float(r.get("value_dist_nucleus", "value_dist"))
		if !ok || length <= 0 {
			return nil, fmt.Errorf("%q has no coordinates, and its bond on line %d no length", c.Name, r.table.Line(r.index))
		}
		lengths[[2]int{a[0], a[1]}], lengths[[2]int{a[1], a[0]}] = length, length
		spans = append(spans, span{a[0], a[1], length, 4})
	}
	for _, r := range e.rows("chem_comp_angle") {
		a, named := c.atomsOf(r, "1", "2", "3")
		angle, ok := textio.Float(r.get("value_angle"))
		if !named || !ok || lengths[[2]int(a)]*lengths[[2]int(a[1:])] == 0 {
			return nil, fmt.Errorf("the angle on line %d is none between two bonds of %q", r.table.Line(r.index), c.Name)
		}
		p, q := lengths[[2]int(a)], lengths[[2]int(a[1:])]
		angle *= geom.Degree
		angles[[3]int(a)], angles[[3]int{a[2], a[1], a[0]}] = angle, angle
		spans = append(spans, span{a[0], a[2], math.Sqrt(p*p + q*q - 2*p*q*math.Cos(angle)), 1})
	}
	for _, r := range e.rows("chem_comp_tor") {
		a, named := c.atomsOf(r, "1", "2", "3", "4")
		torsion, ok := textio.Float(r.get("value_angle"))
		if !named || !ok || angles[[3]int(a)]*angles[[3]int(a[1:])] == 0 {
			continue
		}
		weight := 0.002
		if strings.HasPrefix(strings.ToLower(r.get("id")), "const") {
			weight = 0.5
		}
		sin, cos := math.Sincos(angles[[3]int(a)])
		first := geom.Vec{X: cos, Y: sin}.Scale(lengths[[2]int(a)])
		last := geom.Extend(first, geom.Vec{}, geom.Vec{X: lengths[[2]int(a[1:])]}, lengths[[2]int(a[2:])], angles[[3]int(a[1:])], torsion*geom.Degree)
		spans = append(spans, span{a[0], a[3], geom.Distance(first, last), weight})
	}
	return spans, nil
}

// volumes returns the signs of the chiral centres, and zero for atoms in a plane.
func (e entry) volumes(c *Component) []volume {
	var volumes []volume
	const least = 1.0 // Å³; a tetrahedral centre has 1.3 to 2.7
	for _, r := range e.rows("chem_comp_chir") {
		a, ok := c.atomsOf(r, "centre", "1", "2", "3")
		switch sign := strings.ToLower(r.get("volume_sign")); {
		case ok && strings.HasPrefix(sign, "pos"):
			volumes = append(volumes, volume{[4]int(a), least, math.Inf(1)})
		case ok && strings.HasPrefix(sign, "neg"):
			volumes = append(volumes, volume{[4]int(a), math.Inf(-1), -least})
		}
	}
	planes := map[string][]int{}
	for _, r := range e.rows("chem_comp_plane_atom") {
		v, id := c.Find(r.get("atom_id")), r.get("plane_id")
		if v < 0 {
			continue
		}
		planes[id] = append(planes[id], v)
		if p := planes[id]; len(p) > 3 {
			volumes = append(volumes, volume{atoms: [4]int(p[len(p)-4:])}, volume{atoms: [4]int{p[0], p[1], p[2], v}})
		}
	}
	return volumes
}

// strain returns how badly points in four dimensions miss the geometry, and sets its gradient.
func strain(spans []span, volumes []volume, pressure float64, x, grad []float64) float64 {
	clear(grad)
	total := 0.0
	for k := 3; k < len(x); k += 4 {
		total += pressure * x[k] * x[k]
		grad[k] = 2 * pressure * x[k]
	}
	for _, s := range spans {
		a, b := x[4*s.u:4*s.u+4], x[4*s.v:4*s.v+4]
		d := math.Sqrt(geom.SquaredDistance(a, b)) + 1e-9
		total += s.weight * (d - s.length) * (d - s.length)
		for k := range a {
			slope := 2 * s.weight * (d - s.length) / d * (a[k] - b[k])
			grad[4*s.u+k] += slope
			grad[4*s.v+k] -= slope
		}
	}
	const weight = 0.1
	for _, v := range volumes {
		var arm [3]geom.Vec
		for k := range arm {
			p, q := x[4*v.atoms[k+1]:], x[4*v.atoms[0]:]
			arm[k] = geom.Vec{X: p[0] - q[0], Y: p[1] - q[1], Z: p[2] - q[2]}
		}
		size := arm[0].Dot(arm[1].Cross(arm[2]))
		miss := size - max(v.lower, min(v.upper, size))
		total += weight * miss * miss
		for k := range arm {
			for axis, slope := range arm[(k+1)%3].Cross(arm[(k+2)%3]).Scale(2 * weight * miss).Array() {
				grad[4*v.atoms[k+1]+axis] += slope
				grad[4*v.atoms[0]+axis] -= slope
			}
		}
	}
	return total
}
