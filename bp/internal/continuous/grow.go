package continuous

const (
	// The beam looks at least lookAhead vertices ahead, and stride of them are kept.
	stride    = 8
	lookAhead = 24
	// strain is the rise in cost from one stride that counts as a fault.
	strain = 1e-3
	// growShakes limits the shakes for one fault.
	growShakes = 5
	// growEffort is the work that each edge so far may take beyond the beam,
	// which keeps growth linear.
	growEffort = 4000
)

// grow places all vertices anew, in an order that starts in a dense spot.
func (s *search) grow() {
	n := s.g.N()
	order := s.growthOrder()
	s.repel = s.style.repel
	allowance := s.clock() + 500*growEffort
	for i := 0; i < n && s.ctx.Err() == nil; i += stride {
		if i/stride%(1+n/200) == 0 {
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
			cost := s.arcs.cost(s.at(v)) + s.repel*s.crowding(v, s.at(v))
			if excess += cost; cost >= most {
				fault, most = v, cost
			}
			s.placed[v], s.rank[v], s.count = true, int32(i+j), i+j+1
			allowance += growEffort * int64(len(s.arcs.shells))
		}
		if excess > strain/10 {
			s.settle(fault, excess, allowance)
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
	for range 8 {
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
func (s *search) settle(v int32, excess float64, end int64) {
	for size := 3 * stride; s.clock() < end; size *= 4 {
		s.surround(v, size, false)
		before, _ := s.region.Measure()
		gain := before - s.refineRegion(strain/100, 0)
		s.store(s.region.X)
		if excess -= gain; excess <= strain || size >= s.count || size > 200 && gain < excess/4 {
			break
		}
	}
	for try := 1; try <= growShakes && excess > strain && s.clock() < end && s.ctx.Err() == nil; try++ {
		excess -= s.shake(v, v, strain/100)
	}
}
