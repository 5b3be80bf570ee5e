package nmr

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/component"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
)

// CouplingReport says how well models explain residual dipolar couplings.
type CouplingReport struct {
	// Media holds those with more couplings than a tensor has elements, in file order.
	Media []Alignment
	// Agreement is over all media, each scaled by the size of its couplings.
	Agreement
	// Notes tells, in sentences, what was assumed or left out.
	Notes []string
}

// Agreement holds Q factors: the RMS difference between calculated and measured
// couplings over the RMS of the measured ones (Cornilescu, Marquardt, Ottiger and Bax,
// 1998), all scaled to N-H. One-sided couplings do not count.
type Agreement struct {
	// Q is the mean over the models, each with its own tensor, for Count couplings.
	Q     float64
	Count int
	// FreeQ is for the LeftOut couplings, each in the trials that left it out, and with
	// tensors fitted without it (Clore and Garrett, 1999). It is 0 if there are none.
	FreeQ   float64
	LeftOut int
}

// Alignment is the fit of one medium.
type Alignment struct {
	Medium string
	Agreement
	// OneSided counts the couplings that only bound their value from one side.
	OneSided int
	// Tensor is that of the first model, in Hz: an amide N-H along the unit vector u
	// has the coupling u·Tensor·u.
	Tensor [3][3]float64
	// Magnitude is its Da, half of the eigenvalue that is largest in size, in Hz.
	// Rhombicity runs from 0 to 2/3.
	Magnitude, Rhombicity float64
	// Values holds the couplings that count, by kind.
	Values []CouplingValue
}

// CouplingValue is a coupling as calculated from models, in the units of its file.
type CouplingValue struct {
	// Index is its place in Set.Couplings.
	Index int
	// Calculated is from the first model, and Predicted from the last trial that left
	// it out, or NaN.
	Calculated, Predicted float64
	// Unit divides its values to scale them to N-H.
	Unit float64
}

// Trial is a model that was calculated without some of the couplings.
type Trial struct {
	Frame graph.Points
	// LeftOut holds indices into Set.Couplings.
	LeftOut []int
}

// CheckCouplings fits an alignment tensor for each medium to each frame and trial,
// which are as for [Check]. Couplings of different nuclei are related by their
// gyromagnetic ratios and distances, and a group has the sum over its pairs. Where a
// file departs from that for a kind of coupling, by its sign, by a mean in place of the
// sum, or by scaling it to another kind, the first frame tells, and a note says so.
func CheckCouplings(set *Set, atoms []pdb.Atom, frames []graph.Points, trials []Trial) CouplingReport {
	var r CouplingReport
	malformed := func(p graph.Points) bool { return p.K != 3 || p.Len() != len(atoms) }
	if len(set.Couplings) == 0 || len(frames) == 0 || slices.ContainsFunc(frames, malformed) ||
		slices.ContainsFunc(trials, func(t Trial) bool { return malformed(t.Frame) }) {
		return r
	}
	c := &couplingChecker{set: set, CouplingReport: &r}
	c.index, _ = set.indexAtoms(atoms)
	if c.forms, _, _ = set.describe(); c.forms == nil {
		return r
	}
	var squares, freeSquares float64
	for _, m := range c.media() {
		a, ok := c.check(m, frames)
		if !ok {
			continue
		}
		c.validate(m, &a, trials)
		r.Media, r.Count, r.LeftOut = append(r.Media, a), r.Count+a.Count, r.LeftOut+a.LeftOut
		squares, freeSquares = squares+a.Q*a.Q*float64(a.Count), freeSquares+a.FreeQ*a.FreeQ*float64(a.LeftOut)
	}
	r.Q, r.FreeQ = math.Sqrt(squares/float64(max(r.Count, 1))), math.Sqrt(freeSquares/float64(max(r.LeftOut, 1)))
	return r
}

type couplingChecker struct {
	*CouplingReport
	set   *Set
	index atomIndex
	forms []*component.Form
}

func (c *couplingChecker) element(a Atom) string { return c.forms[a.Residue].Element(a.Name) }

// oneSided reports whether the range of c is open to one side, as files have it for
// mobile groups, whose coupling is less than a rigid one's.
func (c Coupling) oneSided() bool {
	const lopsided = 10
	narrow, wide := min(c.Value-c.Lower, c.Upper-c.Value), max(c.Value-c.Lower, c.Upper-c.Value)
	return narrow >= 0 && wide > lopsided*narrow && wide > math.Abs(c.Value)
}

// medium holds the couplings of one tensor. Its first kind sets the sign and the scale.
type medium struct {
	name string
	// kinds holds the couplings that count, and oneSided the number of the others.
	kinds       []kind
	oneSided    int
	conventions []convention // by kind
}

// kind holds the couplings that a file is bound to give in the same way.
type kind struct {
	name  string
	pairs int
	scale float64
	// flexible says that the distance of the nuclei may vary.
	flexible bool
	members  []int
}

// kindOf returns the kind of a coupling, without members.
func (c *couplingChecker) kindOf(coupling Coupling) kind {
	a, b := coupling.Pairs[0][0], coupling.Pairs[0][1]
	x, y := c.element(a), c.element(b)
	if x == "H" || y != "H" && x > y {
		a, b, x, y = b, a, y, x
	}
	methyl := func(a Atom) bool {
		hydrogens := slices.DeleteFunc(slices.Clone(c.forms[a.Residue].Neighbours(a.Name)), func(n string) bool { return c.forms[a.Residue].Element(n) != "H" })
		return len(hydrogens) == 3 && c.element(a) == "C"
	}
	k := kind{name: x + "-" + y, pairs: len(coupling.Pairs), scale: cmp.Or(coupling.Scale, 1), flexible: x == "H" || x == "P" && y == "H"}
	switch {
	case k.pairs > 1:
		k.name += fmt.Sprint(k.pairs)
	case y != "H" && (methyl(a) || methyl(b)):
		k.name = "methyl " + k.name
	case y == "H" && !k.flexible && (a.Residue != b.Residue || !slices.Contains(c.forms[a.Residue].Neighbours(a.Name), b.Name)):
		k.name = "remote " + k.name
	}
	return k
}

// media sorts the couplings whose atoms the structure has.
func (c *couplingChecker) media() []*medium {
	var list []*medium
	named, lacking := map[string]*medium{}, 0
	for i, coupling := range c.set.Couplings {
		if len(coupling.Pairs) == 0 || slices.ContainsFunc(coupling.Pairs, func(p [2]Atom) bool {
			_, first := c.index.find(p[0])
			_, second := c.index.find(p[1])
			return !first || !second
		}) {
			lacking++
			continue
		}
		if named[coupling.Medium] == nil {
			named[coupling.Medium] = &medium{name: coupling.Medium}
			list = append(list, named[coupling.Medium])
		}
		m, own := named[coupling.Medium], c.kindOf(coupling)
		if coupling.oneSided() {
			m.oneSided++
			continue
		}
		k := slices.IndexFunc(m.kinds, func(k kind) bool { return k.name == own.name && k.scale == own.scale })
		if k < 0 {
			k, m.kinds = len(m.kinds), append(m.kinds, own)
		}
		m.kinds[k].members = append(m.kinds[k].members, i)
	}
	if lacking > 0 {
		c.Notes = append(c.Notes, fmt.Sprintf("%d dipolar couplings were not checked, because the structure lacks their atoms.", lacking))
	}
	// Amide couplings are the usual standard, if they are enough to give a tensor.
	rank := func(k kind) int {
		if k.name == "N-H" && len(k.members) >= 3*tensorElements {
			return math.MaxInt
		}
		return len(k.members)
	}
	for _, m := range list {
		slices.SortStableFunc(m.kinds, func(a, b kind) int { return cmp.Compare(rank(b), rank(a)) })
	}
	return list
}

// quotient sums the squares that make a Q factor.
type quotient struct{ misses, values float64 }

func (q *quotient) add(calculated, measured, unit float64) {
	miss, value := (calculated-measured)/unit, measured/unit
	q.misses, q.values = q.misses+miss*miss, q.values+value*value
}

func (q quotient) factor() float64 {
	if q.values == 0 {
		return 0
	}
	return math.Sqrt(q.misses / q.values)
}

// each calls visit with the couplings of a fit.
func (f *tensorFit) each(visit func(v CouplingValue, measured float64)) {
	for k, list := range f.observations {
		for _, o := range list {
			visit(CouplingValue{o.index, f.conventions[k].factor * o.under(f.tensor), math.NaN(), f.unit(k, o)}, o.value)
		}
	}
}

// check fits a medium to all frames, and reports whether it could.
func (c *couplingChecker) check(m *medium, frames []graph.Points) (Alignment, bool) {
	a := Alignment{Medium: m.name, OneSided: m.oneSided}
	c.recognise(m, frames[0])
	for n, frame := range frames {
		f := c.fit(m, frame, nil)
		if f == nil {
			c.Notes = append(c.Notes, fmt.Sprintf("The dipolar couplings of %s say nothing about the structure: a tensor can only be tested on %d or more.", m.name, tensorElements+1))
			return a, false
		}
		var q quotient
		f.each(func(v CouplingValue, measured float64) {
			if q.add(v.Calculated, measured, v.Unit); n == 0 {
				a.Values = append(a.Values, v)
			}
		})
		if a.Q += q.factor() / float64(len(frames)); n == 0 {
			f.describe(&a)
			c.noteConventions(m, f)
		}
	}
	a.Count = len(a.Values)
	return a, true
}

func (c *couplingChecker) noteConventions(m *medium, f *tensorFit) {
	var names []string
	kinds := map[string]string{}
	for k, convention := range f.conventions {
		if convention.name != "" && kinds[convention.name] == "" {
			names = append(names, convention.name)
		}
		kinds[convention.name] = joinWords(kinds[convention.name], m.kinds[k].name)
	}
	text := ""
	for _, name := range names {
		text += fmt.Sprintf("; %s as %s", kinds[name], name)
	}
	if text != "" {
		c.Notes = append(c.Notes, fmt.Sprintf("Beside its %s couplings, those of %s fit thus: %s.", m.kinds[0].name, m.name, text[2:]))
	}
}

// validate fills in what the trials predict of the couplings that they left out.
func (c *couplingChecker) validate(m *medium, a *Alignment, trials []Trial) {
	var q quotient
	predicted := map[int]float64{}
	for _, t := range trials {
		leftOut := map[int]bool{}
		for _, i := range t.LeftOut {
			leftOut[i] = true
		}
		if f := c.fit(m, t.Frame, leftOut); f != nil {
			f.each(func(v CouplingValue, measured float64) {
				if leftOut[v.Index] {
					predicted[v.Index] = v.Calculated
					q.add(v.Calculated, measured, v.Unit)
				}
			})
		}
	}
	for k := range a.Values {
		if value, ok := predicted[a.Values[k].Index]; ok {
			a.Values[k].Predicted = value
		}
	}
	a.FreeQ, a.LeftOut = q.factor(), len(predicted)
}
