package energy

import (
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/kernel"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/model"
	"github.com/ctop-pipeline/ctop-pipeline/realize/internal/fold/system"
)

// neighbours keeps the list of one kind of contact.
type neighbours[L kernel.Lanes] struct {
	*State[L]
	rules  []model.Rule
	search kernel.Search[L]
	list   kernel.Contacts[L]
}

func newNeighbours[L kernel.Lanes](s *State[L], m *model.Search) neighbours[L] {
	members, clusters := len(m.Members), len(m.Clusters)
	return neighbours[L]{State: s, rules: m.Rules, list: kernel.Contacts[L]{Sites: s.Sites}, search: kernel.Search[L]{
		Members: m.Members, Clusters: m.Clusters, Marks: m.Marks, Kinds: slices.Clone(m.Kinds), Sites: s.Sites,
		Rules: make([]kernel.Rule, len(m.Rules)), Rows: make([]kernel.Row, members),
		Balls: make([]kernel.Ball[L], members), ClusterBalls: make([]kernel.Ball[L], clusters),
		Near: make([]int32, clusters), Candidates: make([]int32, members),
	}}
}

func (n *neighbours[L]) renew(_ *system.Weights, skin float32) {
	s := &n.search
	for k, r := range n.rules {
		if limit := float32(r.Reach) + skin; r.Reach > 0 {
			s.Rules[k] = kernel.Rule{Limit: limit * limit, Strength: float32(r.Strength), Inverse: float32(1 / r.Strength)}
		}
	}
	s.Skin, s.PartnerCount = skin, 0
	n.Kernels.Enclose(s)
	for c, span := range s.Clusters {
		s.Cluster = int32(c)
		n.Kernels.Approach(s)
		size := int(span.End - span.First)
		s.Partners = slices.Grow(s.Partners[:s.PartnerCount], size*(int(s.CandidateCount)+size))
		s.Partners = s.Partners[:cap(s.Partners)]
		n.Kernels.PairUp(s)
	}
	n.list.Rows = slices.DeleteFunc(s.Rows, func(r kernel.Row) bool { return r.Partners.First == r.Partners.End })
	n.list.Partners = s.Partners
}

// repulsion keeps atoms from overlapping.
type repulsion[L kernel.Lanes] struct{ neighbours[L] }

func newRepulsion[L kernel.Lanes](s *State[L]) *repulsion[L] {
	return &repulsion[L]{newNeighbours(s, &s.Repulsion)}
}

func (r *repulsion[L]) add(w *system.Weights, total *L) {
	r.list.Energy, r.list.Weight, r.list.Hardness = *total, float32(w.Repulsion), float32(w.Hardness)
	r.Kernels.Repel(&r.list)
	*total = r.list.Energy
}

// packing draws atoms together from a little beyond contact.
type packing[L kernel.Lanes] struct{ neighbours[L] }

func newPacking[L kernel.Lanes](s *State[L]) *packing[L] {
	return &packing[L]{newNeighbours(s, &s.Packing)}
}

// attractionSkin is the attractions' share of the skin. They fade out, so little is lost at their edge.
const attractionSkin = 0.5

func (p *packing[L]) renew(w *system.Weights, skin float32) {
	p.neighbours.renew(w, skin*attractionSkin)
}

func (p *packing[L]) add(w *system.Weights, total *L) {
	if w.Attraction == 0 {
		return
	}
	p.list.Energy, p.list.Weight = *total, float32(w.Attraction)
	p.Kernels.Pack(&p.list)
	*total = p.list.Energy
}

// hydrogenBonds rewards them by length and direction.
type hydrogenBonds[L kernel.Lanes] struct {
	neighbours[L]
	bonds kernel.HydrogenBonds[L]
}

func newHydrogenBonds[L kernel.Lanes](s *State[L]) *hydrogenBonds[L] {
	return &hydrogenBonds[L]{newNeighbours(s, &s.HydrogenBonds), kernel.HydrogenBonds[L]{Sites: s.Sites}}
}

func (h *hydrogenBonds[L]) renew(w *system.Weights, skin float32) {
	h.neighbours.renew(w, skin*attractionSkin)
	h.bonds.Bonds = h.bonds.Bonds[:0]
	for _, row := range h.list.Rows {
		for _, p := range h.list.Partners[row.Partners.First:row.Partners.End] {
			b := kernel.HydrogenBond{Hydrogen: row.Site, Acceptor: p.Site, Depth: p.Strength}
			if !h.Hydrogen(b.Hydrogen) {
				b.Hydrogen, b.Acceptor = b.Acceptor, b.Hydrogen
			}
			// An atom without a bond has no direction.
			if b.Donor, b.Base = h.Partner(b.Hydrogen), h.Partner(b.Acceptor); b.Donor >= 0 && b.Base >= 0 {
				h.bonds.Bonds = append(h.bonds.Bonds, b)
			}
		}
	}
}

func (h *hydrogenBonds[L]) add(w *system.Weights, total *L) {
	if w.Attraction == 0 {
		return
	}
	h.bonds.Energy, h.bonds.Weight = *total, float32(w.Attraction)
	h.Kernels.Bond(&h.bonds)
	*total = h.bonds.Energy
}
