package energy

import (
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/kernel"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/system"
)

// plain runs a system.Term on one lane after another, in float64.
type plain[L kernel.Lanes] struct {
	*State[L]
	atoms, torsions []int
	evaluators      []system.Evaluator // by conformer
	view            system.View
}

// newPlain returns nil if the term has no part in this model.
func newPlain[L kernel.Lanes](s *State[L], t system.Term, conformers int) *plain[L] {
	atoms, torsions := t.Needs(s.Fine)
	if len(atoms)+len(torsions) == 0 {
		return nil
	}
	p := &plain[L]{State: s, atoms: atoms, torsions: torsions, view: system.View{
		At: make([]geom.Vec, len(atoms)), Force: make([]geom.Vec, len(atoms)),
		Angle: make([]float64, len(torsions)), Torque: make([]float64, len(torsions)),
	}}
	for range conformers {
		p.evaluators = append(p.evaluators, t.Start(s.Fine))
	}
	return p
}

func (*plain[L]) renew(*system.Weights, float32) {}

func (p *plain[L]) add(w *system.Weights, total *L) {
	v, energy := &p.view, 0.0
	for l := range kernel.Width[L]() {
		// The spare lanes repeat the last conformer.
		if l < len(p.evaluators) {
			for k, atom := range p.atoms {
				v.At[k] = p.Sites[p.SiteOf[atom]].At.Lane(l)
			}
			for k, t := range p.torsions {
				v.Angle[k] = float64(kernel.Each(&p.Angles[t].Value)[l])
			}
			clear(v.Force)
			clear(v.Torque)
			v.Without = p.Without[l]
			energy = p.evaluators[l](w, v)
		}
		kernel.Each(total)[l] += float32(energy)
		for k, atom := range p.atoms {
			force := &p.Sites[p.SiteOf[atom]].Force
			force.SetLane(l, force.Lane(l).Add(v.Force[k]))
		}
		for k, t := range p.torsions {
			kernel.Each(&p.Angles[t].Torque)[l] += float32(v.Torque[k])
		}
	}
}
