package assign

import "math"

// Network anchoring (Herrmann, Güntert and Wüthrich, 2002): contacts come in
// clusters, so a candidate is the likelier the more the other peaks and the
// covalent structure bring its surroundings into contact too.

// The kinds of evidence for a candidate, besides its position and the models.
const (
	constant     = iota
	localShare   // how often a chain without NOEs brings the two within the peak's bound
	otherPeaks   // the chance that another peak, such as the transposed one, is of the same pair
	triangles    // third protons in contact with both
	sameResidues // other contacts between the two residues
	nextResidues // contacts between their neighbours in the sequence
	length       // the peak's distance: few pairs are very close
	crowding     // how many contacts the two have anyway
	evidences
)

type evidence [evidences]float64

// logOdds weighs the evidence against a false peak. It is a multinomial logistic
// regression of which candidates are in contact in deposited structures.
var logOdds = evidence{-6, 0.7, 3, 2, 1.2, 1.2, 2, -0.9}

// network holds the contacts that the present weights of the candidates amount to.
type network struct {
	absent    []float64 // by pair: the logarithm of the chance that no peak is of it
	triangles []float64 // by pair
	degree    []float64 // by spin
	// By pair of residues: the contacts between them, and between their neighbours.
	within, around []float64
}

// certain keeps a weight below 1, so that it can be taken out of a product again.
const certain = 0.99

func (r *run) network() *network {
	n := &network{
		absent: make([]float64, len(r.pairs)), triangles: make([]float64, len(r.pairs)), degree: make([]float64, len(r.spins)),
		within: make([]float64, len(r.residuePairs)), around: make([]float64, len(r.residuePairs)),
	}
	for p := range r.allPeaks() {
		for _, c := range p.candidates {
			if c.weight > negligible {
				n.absent[c.pair] += math.Log(1 - certain*c.weight)
			}
		}
	}
	type link struct {
		to   int32
		root float64 // of the chance of a contact
	}
	links := make([][]link, len(r.spins))
	for k, p := range r.pairs {
		seen := 1 - math.Exp(n.absent[k])
		n.within[p.residues] += seen
		const faint = 0.05
		if v := max(seen, p.covalent); v > faint {
			a, b := p.spins[0], p.spins[1]
			links[a], links[b] = append(links[a], link{b, math.Sqrt(v)}), append(links[b], link{a, math.Sqrt(v)})
			n.degree[a], n.degree[b] = n.degree[a]+v, n.degree[b]+v
		}
	}
	paths := make([]float64, len(r.spins))
	for a := range r.spins {
		clear(paths)
		for _, first := range links[a] {
			for _, second := range links[first.to] {
				paths[second.to] += first.root * second.root
			}
		}
		for _, k := range r.spins[a].pairs {
			n.triangles[k] = paths[r.pairs[k].spins[1]]
		}
	}
	for k, p := range r.residuePairs {
		for _, next := range p.neighbours {
			n.around[k] += math.Sqrt(n.within[next])
		}
	}
	return n
}

// evidence returns what the network says for candidate c of peak p, leaving out
// what p itself has put into it.
func (r *run) evidence(n *network, p *peak, c *candidate) evidence {
	pair := &r.pairs[c.pair]
	absent, within := n.absent[c.pair], n.within[pair.residues]-(1-math.Exp(n.absent[c.pair]))
	if c.weight > negligible {
		absent -= math.Log(1 - certain*c.weight)
	}
	for _, k := range p.leading {
		if other := &p.candidates[k]; other != c && r.pairs[other.pair].residues == pair.residues {
			within -= other.weight
		}
	}
	// Each count is taken from a floor, below which it says nothing more.
	return evidence{
		constant:     1,
		localShare:   math.Log1p(c.local / 0.02),
		otherPeaks:   1 - math.Exp(absent),
		triangles:    math.Log1p(n.triangles[c.pair] / 0.5),
		sameResidues: math.Log1p(max(within, 0) / 0.5),
		nextResidues: math.Log1p(n.around[pair.residues]),
		length:       math.Log(p.upper/usualBound) * (1 - c.local),
		crowding:     math.Log((1 + n.degree[c.spins[0]]) * (1 + n.degree[c.spins[1]]) / 400),
	}
}

func (e *evidence) odds() float64 {
	sum := 0.0
	for k, v := range e {
		sum += logOdds[k] * v
	}
	return math.Exp(sum)
}

// weigh gives each candidate the chance that it is the cause of its peak, from its
// position, the network and its fit to the models. What the candidates leave of 1
// is the chance of a false peak. The network and the deviations of the positions
// follow from the weights in turn, so it takes several passes.
func (r *run) weigh(passes int, trust float64) {
	for range passes {
		n := r.network()
		for s := range r.spectra {
			r.spectra[s].matchPositions(r.weighed)
		}
		var scores []float64
		for p := range r.allPeaks() {
			scores = scores[:0]
			total := p.chance()
			for k := range p.candidates {
				c := &p.candidates[k]
				score := 0.0
				if c.fit*c.match > 1e-5 {
					e := r.evidence(n, p, c)
					score = c.match * c.fit * math.Pow(e.odds(), trust)
				}
				scores, total = append(scores, score), total+score
			}
			p.leading = p.leading[:0]
			for k := range p.candidates {
				if p.candidates[k].weight = scores[k] / total; scores[k] > negligible*total {
					p.leading = append(p.leading, int32(k))
				}
			}
		}
		r.weighed = true
	}
}

// chance is the score of the peak's being false. An artefact or the peak of an
// atom without a shift lies anywhere, and matches as an average point does. A
// false peak that was picked at known shifts matches as well as a true one.
func (p *peak) chance() float64 {
	if p.given {
		return math.SmallestNonzeroFloat64
	}
	sum := 0.0
	for _, c := range p.candidates {
		sum += (1 + c.match) / 2
	}
	return sum
}
