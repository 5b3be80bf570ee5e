package continuous

const (
	// The beam looks at least lookAhead vertices ahead, and stride of them are kept.
	stride    = 8
	lookAhead = 24
	// Growth may start with the effort of firstEdges edges.
	firstEdges = 500
	// Votes are counted anew after a stride for every verticesPerVote.
	verticesPerVote = 200
	// Growth starts at the vertex of highest degree among rootDraws.
	rootDraws = 8
	// A tenth of a fault calls for refinement, down to a hundredth. Regions grow by
	// regionGrowth, and beyond largeRegion only while they gain 1/regionGrowth of it.
	notedShare, settledCost, regionGrowth, largeRegion = 0.1, 0.01, 4, 200
)

// care says how faults are met while the structure grows.
type care struct {
	// strain is the rise in cost from one stride that counts as a fault, and shakes
	// limits the shakes for one.
	strain float64
	shakes int
	// effort is the work that each edge so far may take beyond the beam, which
	// keeps growth linear.
	effort int64
}

// Where exact edges and intervals mix, a wrong branch may cost very little, and it
// is far easier to mend while the end of the chain is still free.
var usualCare, mixedCare = care{strain: 1e-3, shakes: 5, effort: 4000}, care{strain: 3e-6, shakes: 15, effort: 15000}

// grow places all vertices anew, in an order that starts in a dense spot.
func (s *search) grow() {
	n := s.g.N()
	order := s.growthOrder()
	s.repel = s.style.repel
	c := mixedCare
	if s.exact || s.soft {
		c = usualCare
	}
	allowance := s.clock() + firstEdges*c.effort
	for i := 0; i < n && s.ctx.Err() == nil; i += stride {
		if i/stride%(1+n/verticesPerVote) == 0 {
			s.countVotes()
		}
		s.bias = s.style.bias
		began := s.clock()
		s.explore(order[i:min(i+s.style.ahead, n)], s.style.width)
		allowance += s.clock() - began
		var excess, most float64
		var fault int32
		for j, v := range order[i:min(i+stride, n)] {
			copy(s.at(v), s.beam.rows[j*s.k:])
			s.gather(v)
			cost := s.arcs.cost(s.at(v)) + s.twist(v, s.at(v)) + s.clash(v, s.at(v)) + s.repel*s.crowding(v, s.at(v))
			if excess += cost; cost >= most {
				fault, most = v, cost
			}
			s.placed[v], s.rank[v], s.count = true, int32(i+j), i+j+1
			allowance += c.effort * int64(len(s.arcs.shells))
		}
		if excess > notedShare*c.strain {
			s.settle(fault, excess, allowance, c)
		}
		if s.progress != nil {
			s.progress(s.count, n)
		}
	}
	s.repel = 0
}

// growthOrder takes all vertices away, and returns the order to place them in.
func (s *search) growthOrder() []int32 {
	n := s.g.N()
	root := s.rng.IntN(n)
	for range rootDraws {
		if v := s.rng.IntN(n); s.g.Degree(v) > s.g.Degree(root) {
			root = v
		}
	}
	rest := make([]int32, 0, n)
	for v := range n {
		if s.placed[v] = v == root; v != root {
			rest = append(rest, int32(v))
		}
	}
	order := s.sequence([]int32{int32(root)}, rest)
	s.placed[root] = false
	return order
}

// settle works off the excess cost that has arisen around v: by refining ever
// larger regions, and then by shaking them, until the clock reaches end.
func (s *search) settle(v int32, excess float64, end int64, c care) {
	for size := regionFactor * stride; s.clock() < end; size *= regionGrowth {
		s.surround(v, size, false)
		before, _ := s.region.Measure()
		gain := before - s.refineRegion(settledCost*c.strain, 0)
		s.store(s.region.X)
		if excess -= gain; excess <= c.strain || size >= s.count || size > largeRegion && gain < excess/regionGrowth {
			break
		}
	}
	for try := 1; try <= c.shakes && excess > c.strain && s.clock() < end && s.ctx.Err() == nil; try++ {
		excess -= s.shake(v, v, settledCost*c.strain)
	}
}
