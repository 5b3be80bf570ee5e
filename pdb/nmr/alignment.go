package nmr

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
)

// The checker's fit of alignment tensors. It shares no code with the energy term.

// gyromagnetic holds the magnitudes of the gyromagnetic ratios, in MHz/T, of the
// isotopes that NMR observes. Files disagree on signs, so those are fitted.
var gyromagnetic = map[string]float64{"H": 42.577, "C": 10.708, "N": 4.316, "P": 17.235, "F": 40.078}

// The lengths of N-H and C-H bonds that account for their libration, in Å (Ottiger
// and Bax, 1998).
const effectiveNH, effectiveCH = 1.041, 1.117

// dipolarConstant returns the strength of a coupling, relative to that of an amide N-H.
func dipolarConstant(x, y string, r float64) float64 {
	const longestToHydrogen = 1.25
	switch pair := min(x, y) + max(x, y); {
	case pair == "HN" && r < longestToHydrogen:
		r = effectiveNH
	case pair == "CH" && r < longestToHydrogen:
		r = effectiveCH
	}
	// Sulfur stands in for carbon where a methyl group's coupling is put on its axis.
	ratio := func(element string) float64 { return cmp.Or(gyromagnetic[element], gyromagnetic["C"]) }
	closeness := effectiveNH / r
	return ratio(x) * ratio(y) / (gyromagnetic["N"] * gyromagnetic["H"]) * closeness * closeness * closeness
}

// observation is a coupling in one model.
type observation struct {
	// index is its place in Set.Couplings.
	index int
	value float64
	// row gives the coupling from the elements xx, yy, xy, xz and yz of a tensor.
	row [5]float64
	// constant is the mean dipolarConstant of its pairs.
	constant float64
}

func (o *observation) under(tensor []float64) float64 { return floats.Dot(o.row[:], tensor) }

// observe returns coupling i in a frame.
func (c *couplingChecker) observe(i int, frame graph.Points) observation {
	coupling := c.set.Couplings[i]
	o := observation{index: i, value: coupling.Value}
	for _, pair := range coupling.Pairs {
		a, _ := c.index.find(pair[0])
		b, _ := c.index.find(pair[1])
		d := r3.Sub(point(frame, a), point(frame, b))
		k, u := dipolarConstant(c.element(pair[0]), c.element(pair[1]), r3.Norm(d)), r3.Unit(d)
		floats.AddScaled(o.row[:], k, []float64{u.X*u.X - u.Z*u.Z, u.Y*u.Y - u.Z*u.Z, 2 * u.X * u.Y, 2 * u.X * u.Z, 2 * u.Y * u.Z})
		o.constant += k / float64(len(coupling.Pairs))
	}
	return o
}

// convention is a way in which a file may give the couplings of one kind.
type convention struct {
	// factor takes the physical coupling to the file's value.
	factor float64
	name   string
}

// tensorFit is a tensor with the convention of each kind of its medium.
type tensorFit struct {
	tensor      []float64
	conventions []convention
	// observations holds the couplings of the medium, by kind.
	observations [][]observation
}

// tensorElements is the number of independent elements of an alignment tensor.
const tensorElements = 5

// observeAll returns a medium in a frame, as yet without a tensor.
func (c *couplingChecker) observeAll(m *medium, frame graph.Points) *tensorFit {
	f := &tensorFit{conventions: m.conventions, observations: make([][]observation, len(m.kinds))}
	for k, kind := range m.kinds {
		for _, i := range kind.members {
			f.observations[k] = append(f.observations[k], c.observe(i, frame))
		}
	}
	return f
}

// fit returns the tensor of a medium in a frame, from the couplings that are not left
// out, or nil if they are too few or the frame is not finite.
func (c *couplingChecker) fit(m *medium, frame graph.Points, leftOut map[int]bool) *tensorFit {
	f := c.observeAll(m, frame)
	var used [][]observation
	for _, list := range f.observations {
		used = append(used, slices.DeleteFunc(slices.Clone(list), func(o observation) bool { return leftOut[o.index] }))
	}
	if !f.solve(used) {
		return nil
	}
	return f
}

// recognise sets the conventions of a medium to those under which a frame explains it
// best. The kinds join one by one, and then each is chosen again beside all the others.
func (c *couplingChecker) recognise(m *medium, frame graph.Points) {
	// A later convention must be so much likelier than an earlier one, in the logarithm.
	const margin = 2
	m.conventions = slices.Repeat([]convention{{factor: 1}}, len(m.kinds))
	f := c.observeAll(m, frame)
	for pass := range 2 {
		for k := 1; k < len(m.kinds); k++ {
			known := f.observations
			if pass == 0 {
				known = known[:k+1]
			}
			best, most := m.conventions[k], math.Inf(-1)
			for _, choice := range conventionsOf(m.kinds[k], m.kinds[0], known[k][0].constant, known[0][0].constant) {
				if m.conventions[k] = choice; f.solve(known) && f.likelihood(known) > most+margin {
					best, most = choice, f.likelihood(known)
				}
			}
			m.conventions[k] = best
		}
	}
}

// likelihood returns the logarithm of the likelihood of some kinds, but for a constant,
// if each has normal errors of its own size, which is at least a tenth of its values'.
func (f *tensorFit) likelihood(byKind [][]observation) (sum float64) {
	const leastQ = 0.1
	for k, list := range byKind {
		var q quotient
		for _, o := range list {
			q.add(f.conventions[k].factor*o.under(f.tensor), o.value, 1)
		}
		sum -= float64(len(list)) * math.Log(math.Hypot(q.factor(), leastQ))
	}
	return sum
}

// conventionsOf lists the ways to give a kind of coupling, the plain one first, given
// its dipolar constant and that of the medium's first kind.
func conventionsOf(own, first kind, constant, firstConstant float64) []convention {
	list := []convention{{1, ""}}
	if !own.flexible {
		list = append(list,
			convention{firstConstant * first.scale / (constant * own.scale), "scaled to " + first.name},
			convention{dipolarConstant("C", "H", effectiveCH) / constant, "scaled to C-H"})
	}
	for _, c := range list {
		if own.pairs > 1 {
			list = append(list, convention{c.factor / float64(own.pairs), joinWords(c.name, "averaged over the group")})
		}
	}
	for _, c := range list {
		list = append(list, convention{-c.factor, joinWords(c.name, "of the other sign")})
	}
	return list
}

func joinWords(a, b string) string {
	if a == "" {
		return b
	}
	return a + ", " + b
}

// unit returns the size of a coupling of kind k, relative to an amide N-H.
func (f *tensorFit) unit(k int, o observation) float64 {
	return math.Abs(f.conventions[k].factor) * o.constant
}

// solve fits the tensor by singular value decomposition (Losonczi, Andrec, Fischer and
// Prestegard, 1999), with all values scaled to N-H.
func (f *tensorFit) solve(byKind [][]observation) bool {
	var rows, values []float64
	for k, list := range byKind {
		for _, o := range list {
			floats.Scale(f.conventions[k].factor/f.unit(k, o), o.row[:])
			rows, values = append(rows, o.row[:]...), append(values, o.value/f.unit(k, o))
		}
	}
	if sum := floats.Sum(rows) + floats.Sum(values); len(values) <= tensorElements || math.IsNaN(sum) || math.IsInf(sum, 0) {
		return false
	}
	const negligible = 1e-9 // of the largest singular value
	var svd mat.SVD
	if !svd.Factorize(mat.NewDense(len(values), tensorElements, rows), mat.SVDThin) || svd.Rank(negligible) == 0 {
		return false
	}
	var tensor mat.VecDense
	svd.SolveVecTo(&tensor, mat.NewVecDense(len(values), values), svd.Rank(negligible))
	f.tensor = tensor.RawVector().Data
	return true
}

// describe fills in the tensor of a.
func (f *tensorFit) describe(a *Alignment) {
	t := f.tensor
	a.Tensor = [3][3]float64{{t[0], t[2], t[3]}, {t[2], t[1], t[4]}, {t[3], t[4], -t[0] - t[1]}}
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(3, slices.Concat(a.Tensor[0][:], a.Tensor[1][:], a.Tensor[2][:])), false) {
		return
	}
	v := eigen.Values(nil)
	slices.SortFunc(v, func(x, y float64) int { return cmp.Compare(math.Abs(x), math.Abs(y)) })
	if a.Magnitude = v[2] / 2; v[2] != 0 {
		a.Rhombicity = 2 * (v[0] - v[1]) / (3 * v[2])
	}
}
