package continuous

const (
	// Cores have from leastCore vertices up, in steps of the factor coreGrowth.
	leastCore  = 3
	coreGrowth = 2.5
	// maxRebuilt is the largest core that is rebuilt, by a beam of rebuildWidth.
	maxRebuilt   = 120
	rebuildWidth = 8
	// maxRecast is about the largest group that is rebuilt on its own.
	maxRecast = 24
	// A nearly flat group gives way to a strained loop at almost no cost. Below
	// the violation faintFault, the cure is thus often a small change that
	// about wideRegion vertices must follow.
	faintFault = 1e-3
	wideRegion = 200
	// fading is the work after which a move's wins and work count half.
	fading = 20_000_000
)

// kind is a way of changing the core of a region.
type kind uint8

const (
	rebuilding kind = iota
	flipping
	recasting
	grafting
	lifting
	guiding
)

// move is a kind of shake at one size, with its account.
type move struct {
	kind kind
	core float64
	// wide moves refine a large region around a small core, by Newton steps alone.
	wide bool
	// A move gets work in proportion to its share and its wins together.
	share, wins, work float64
}

func newMoves(n int) []move {
	var moves []move
	add := func(kind kind, core, share float64) {
		// The first try of a large move has to wait for its turn, too.
		moves = append(moves, move{kind: kind, core: core, share: share, work: 1000 * core})
	}
	for _, kind := range []kind{recasting, rebuilding, flipping} {
		moves = append(moves, move{kind: kind, core: leastCore, wide: true, share: 3})
	}
	add(recasting, leastCore, 1)
	for core := float64(leastCore); core == leastCore || core < float64(n); core *= coreGrowth {
		if core <= maxRebuilt {
			add(rebuilding, core, 1)
		}
		add(grafting, core, 1)
		add(flipping, core, 0.5)
		add(lifting, core, 0.3)
		add(guiding, core, 0.3)
	}
	return moves
}

// nextMove returns the move that is furthest behind its due.
func (s *search) nextMove(atEdge bool) *move {
	var next *move
	for i := range s.moves {
		m := &s.moves[i]
		if m.kind == recasting && !atEdge || m.kind == grafting && len(s.donors) == 0 || m.core > float64(max(s.count, leastCore)) ||
			m.wide && (!atEdge || !s.faint) {
			continue
		}
		if next == nil || m.work/(m.share+m.wins) < next.work/(next.share+next.wins) {
			next = m
		}
	}
	if next.work > fading {
		for i := range s.moves {
			s.moves[i].wins /= 2
			s.moves[i].work /= 2
		}
	}
	return next
}

// shake changes a core of vertices around u, refines a wider region, and keeps
// the result if it is better. It returns the gain. The edge uv is at fault, unless
// v is u. A cost of goal is low enough.
func (s *search) shake(u, v int32, goal float64) float64 {
	r, m, began := &s.region, s.nextMove(u != v), s.clock()
	core := int(m.core * (1 + (coreGrowth-1)*s.rng.Float64()))
	size := 3*core + 12
	if m.wide {
		size = int(s.scatter(wideRegion, 0.7)) + size
	}
	s.surround(u, size, !m.wide && s.rng.Float64() < 0.3)
	before, _ := r.Measure()
	r.saved = append(r.saved[:0], r.X[:r.Free*s.k]...)
	after := before
	switch {
	case !s.apply(m.kind, u, v, min(core, r.Free), before):
	case m.wide:
		r.Bar = before
		s.solver.Newton(s.ctx, &r.Problem, s.goal, 100)
		after, _ = r.Measure()
	default:
		after = s.relax(max(goal, before/1000), before)
	}
	m.work += float64(s.clock() - began)
	if !(after < before) {
		s.store(r.saved)
		return 0
	}
	if after < 0.7*before {
		m.wins += 0.25
	}
	s.store(r.X)
	return before - after
}

// apply changes the region, whose cost is given, if the kind of move suits it.
func (s *search) apply(kind kind, u, v int32, core int, cost float64) bool {
	pressure := s.scatter(max(0.02/float64(core), 5e-4), 1)
	switch kind {
	case rebuilding:
		s.bias = bias{
			noise:   s.scatter(min(cost, 0.1)/3, 2),
			spread:  s.style.spread * float64(s.rng.IntN(2)),
			conform: s.scatter(s.style.conform/3, 2),
		}
		s.rebuild(s.region.vertices[:core], rebuildWidth)
		s.load()
	case flipping:
		s.flip(core)
	case recasting:
		group := s.clique(u, v)
		if len(group) >= s.k && s.rng.IntN(3) > 0 {
			group = s.cluster(group, s.k+2+s.rng.IntN(maxRecast))
		}
		if len(group) <= s.k {
			return false
		}
		s.recast(group)
		s.load()
	case grafting:
		return s.graft(core)
	case lifting:
		s.lift(core, pressure)
	case guiding:
		s.guide(core, pressure)
	}
	return true
}
