package fold

import (
	"math"
	"slices"

	"github.com/ctop-pipeline/ctop-pipeline/internal/chem/protein"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
)

// contactTables holds what the neighbour search needs and never changes.
type contactTables struct {
	class   []protein.Class // by site
	partner []int32         // by site: the atom that a polar hydrogen or an oxygen is bonded to
	members [][]int32       // by residue: its sites that collide
	// linked lists, by residue, the earlier ones that are a few bonds away. Their
	// pairs, and those within a residue, are all in local, less those that bonds fix.
	linked [][]int
	local  []contact
	rules  [protein.Classes][protein.Classes]rule
}

// rule says how two classes of atoms interact.
type rule struct {
	touch float64 // they repel below this distance
	reach float64 // they feel nothing beyond it
	kind  attraction
}

type attraction uint8

const (
	none attraction = iota
	packing
	hydrogenBond
)

// contact is a pair of sites that repel below the squared distance touch2.
type contact struct {
	a, b   int32
	touch2 float64
}

// neighbours lists what may contribute to the energy until sites have moved by the skin.
type neighbours struct {
	terms             []int32
	contacts          []contact
	packed, hydrogens [][2]int32

	rules       [maxClasses][maxClasses]listRule
	spheres     []sphere // by residue
	members     []member
	left, right [maxMembers]member
	found       [maxMembers]candidate
}

// Powers of two above the atoms of any residue, and above protein.Classes. An
// index taken modulo these needs no bounds check.
const maxMembers, maxClasses = 32, 8

// listRule is a rule in squared distances: where sites touch, where they count as
// a contact, and where as anything at all.
type listRule struct {
	touch2, contact, anything float64
	kind                      attraction
}

// sphere holds the members [first, end) within radius, and all that they feel within reach.
type sphere struct {
	centre        vec
	radius, reach float64
	first, end    int
}

type member struct {
	at    vec
	reach float64
	site  int32
	class protein.Class
}

type candidate struct {
	square float64
	site   int32
	class  protein.Class
}

func newContactTables(m *model) contactTables {
	mol := m.Mol
	c := contactTables{
		class: make([]protein.Class, len(m.local)), partner: make([]int32, len(m.local)),
		members: make([][]int32, len(mol.Residues)), linked: make([][]int, len(mol.Residues)),
	}
	c.setRules(m.fine)
	for v := range mol.Atoms {
		if !m.collides(v) {
			continue
		}
		s, i := m.siteOf[v], mol.ResidueOf[v]
		c.class[s], c.partner[s] = mol.Class(v), m.siteOf[mol.Bonded[v][0]]
		c.members[i] = append(c.members[i], s)
		for _, u := range mol.Within(v, 3) {
			if j := mol.ResidueOf[u]; j < i && !slices.Contains(c.linked[i], j) {
				c.linked[i] = append(c.linked[i], j)
			}
		}
	}
	for v := range mol.Atoms {
		if !m.collides(v) {
			continue
		}
		i, a := mol.ResidueOf[v], m.siteOf[v]
		fixed, crowded := mol.Within(v, 3), mol.Within(v, 4)
		for _, j := range append([]int{i}, c.linked[i]...) {
			for u, end := mol.Span(j); u < min(v, end); u++ {
				if !m.collides(u) || m.bodyOf[a] == m.bodyOf[m.siteOf[u]] || slices.Contains(fixed, u) {
					continue
				}
				touch := c.rules[c.class[a]][c.class[m.siteOf[u]]].touch
				if slices.Contains(crowded, u) {
					touch -= 0.2 // real bond angles would give way
				}
				c.local = append(c.local, contact{a, m.siteOf[u], touch * touch})
			}
		}
	}
	return c
}

func (c *contactTables) setRules(fine bool) {
	apolar := func(a protein.Class) bool {
		return a == protein.Carbon || a == protein.FlatCarbon || a == protein.Sulfur
	}
	for a := range protein.Classes {
		for b := range protein.Classes {
			r := rule{touch: protein.Contact(a, b)}
			r.reach = r.touch
			switch {
			case !fine:
			case apolar(a) && apolar(b):
				r.kind, r.reach = packing, packEnd
			case min(a, b) == protein.PolarHydrogen && max(a, b) == protein.Oxygen:
				r.kind, r.reach = hydrogenBond, bondEnd
			}
			c.rules[a][b] = r
		}
	}
}

// findNeighbours renews the lists. Residues are compared by their bounding
// spheres, and only the sites that reach into the other's sphere pair by pair.
func (s *state) findNeighbours(skin float64) {
	n, c := &s.near, &s.contacts
	s.findTerms(skin)
	n.packed, n.hydrogens, n.spheres, n.members = n.packed[:0], n.hydrogens[:0], n.spheres[:0], n.members[:0]
	local, count := slices.Grow(n.contacts[:0], len(c.local))[:len(c.local)], 0
	margin := skin * (skin + 6) // (touch+skin)² − touch², for a usual touch of 3 Å
	for _, p := range c.local {
		d := s.x[p.a].Sub(s.x[p.b])
		local[count] = p
		count += below(d.Dot(d), p.touch2+margin)
	}
	n.contacts = local[:count]

	var reach [protein.Classes]float64
	for a := range c.rules {
		for b, r := range c.rules[a] {
			n.rules[a][b] = listRule{r.touch * r.touch, (r.touch + skin) * (r.touch + skin), (r.reach + skin) * (r.reach + skin), r.kind}
			reach[a] = max(reach[a], r.reach+skin)
		}
	}
	for i, sites := range c.members {
		own := s.enclose(sites, &reach)
		for j := range n.spheres {
			other := &n.spheres[j]
			d, limit := own.centre.Sub(other.centre), own.reach+other.radius
			if d.Dot(d) > limit*limit || slices.Contains(c.linked[i], j) {
				continue
			}
			if right := reaching(&n.right, n.members[other.first:other.end], &own); len(right) > 0 {
				n.pairUp(reaching(&n.left, n.members[own.first:], other), right)
			}
		}
		n.spheres = append(n.spheres, own)
	}
}

// findTerms lists the restraints that are on, and violated or nearly so.
func (s *state) findTerms(skin float64) {
	s.near.terms = s.near.terms[:0]
	for k := range s.terms {
		t := &s.terms[k]
		if float64(t.separation) > s.separation {
			break
		}
		// Atoms that are close already hardly come closer, so lower bounds need less skin.
		if d := effective(sixthPowers(s.pairs[t.first:t.end], s.x)); d > t.upper-skin || d < t.lower+skin/2 {
			s.near.terms = append(s.near.terms, int32(k))
		}
	}
}

// enclose adds the sites of a residue to the members, and returns their sphere.
func (s *state) enclose(sites []int32, reach *[protein.Classes]float64) sphere {
	n := &s.near
	b := sphere{first: len(n.members), end: len(n.members) + len(sites)}
	for _, a := range sites {
		b.centre = b.centre.Add(s.x[a])
	}
	b.centre = b.centre.Scale(1 / float64(len(sites)))
	for _, a := range sites {
		class := s.contacts.class[a]
		d := geom.Distance(s.x[a], b.centre)
		b.radius, b.reach = max(b.radius, d), max(b.reach, d+reach[class])
		n.members = append(n.members, member{s.x[a], reach[class], a, class})
	}
	return b
}

// reaching returns the members that are within their own reach of a sphere. Like
// pairUp, it writes every candidate and keeps it by a conditional step, since a
// branch on the distance could not be predicted.
func reaching(list *[maxMembers]member, members []member, b *sphere) []member {
	n := 0
	for k := range members {
		m := &members[k]
		d, limit := m.at.Sub(b.centre), b.radius+m.reach
		list[n%maxMembers] = *m
		n += below(d.Dot(d), limit*limit)
	}
	return list[:n]
}

// below returns 1 if a < b, and else 0.
func below(a, b float64) int { return int(math.Float64bits(a-b) >> 63) }

// pairUp lists the close pairs between the members of two residues.
func (n *neighbours) pairUp(left, right []member) {
	for k := range left {
		a := &left[k]
		rules, found := &n.rules[a.class%maxClasses], 0
		for i := range right {
			b := &right[i]
			d := a.at.Sub(b.at)
			q := d.Dot(d)
			n.found[found%maxMembers] = candidate{q, b.site, b.class}
			found += below(q, rules[b.class%maxClasses].anything)
		}
		for _, b := range n.found[:found] {
			r := &rules[b.class%maxClasses]
			n.contacts = append(n.contacts, contact{a.site, b.site, r.touch2})[:len(n.contacts)+below(b.square, r.contact)]
			switch {
			case r.kind == packing:
				n.packed = append(n.packed, [2]int32{a.site, b.site})
			case r.kind == hydrogenBond && a.class == protein.PolarHydrogen:
				n.hydrogens = append(n.hydrogens, [2]int32{a.site, b.site})
			case r.kind == hydrogenBond:
				n.hydrogens = append(n.hydrogens, [2]int32{b.site, a.site})
			}
		}
	}
}
