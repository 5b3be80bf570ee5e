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
	// fading is the work after which a move's wins and work count half.
	fading = 20_000_000
	// A move starts with firstWork for each vertex of its core. The costlier
	// kinds start with a share below 1.
	firstWork, flipShare, liftShare = 1000, 0.5, 0.3
	// A region has regionFactor times the vertices of its core, plus regionRim.
	// In recentShare of the moves they are the last placed, and not the nearest.
	regionFactor, regionRim, recentShare = 3, 12, 0.3
	// A move that leaves winShare of the cost earns winCredit. At curedShare,
	// refinement ends.
	winShare, winCredit, curedShare = 0.7, 0.25, 1e-3
	// A lifted core is first pressed back with corePressure shared among its
	// vertices, and at least leastPressure.
	corePressure, leastPressure = 0.02, 5e-4
	// The cost of a region, up to mostNoise, sets the chance in rebuilding it.
	mostNoise = 0.1
	// Chance and chirality count 1/regionTaper as much as in growth.
	regionTaper = 3
	// One recast in rareOdds takes a bare clique, and one in rareOdds keeps its hand.
	// The weight faintest decides only between equal fits.
	rareOdds, faintest = 3, 1e-18
)

// kind is a way of changing the core of a region.
type kind uint8

const (
	rebuilding kind = iota
	flipping
	recasting
	rescaling
	relocating
	lifting
	guiding
)

// move is a kind of shake at one size, with its account.
type move struct {
	kind kind
	core float64
	// A move gets work in proportion to its share and its wins together.
	share, wins, work float64
}

func newMoves(n int) []move {
	var moves []move
	add := func(kind kind, core, share float64) {
		// The first try of a large move has to wait for its turn, too.
		moves = append(moves, move{kind: kind, core: core, share: share, work: firstWork * core})
	}
	add(recasting, leastCore, 1)
	for core := float64(leastCore); core == leastCore || core < float64(n); core *= coreGrowth {
		if core <= maxRebuilt {
			add(rebuilding, core, 1)
		}
		add(flipping, core, flipShare)
		add(lifting, core, liftShare)
		add(guiding, core, liftShare)
	}
	return moves
}

// nextMove returns the move that is furthest behind its due.
func (s *search) nextMove(atEdge bool) *move {
	var next *move
	for i := range s.moves {
		m := &s.moves[i]
		if m.kind == recasting && !atEdge || m.core > float64(max(s.count, leastCore)) {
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
// v is u. A cost of goal is low enough. The scheme is that of variable
// neighbourhood search (Mladenović and Hansen, 1997).
func (s *search) shake(u, v int32, goal float64) float64 {
	r, m, began := &s.region, s.nextMove(u != v), s.clock()
	core := int(m.core * (1 + (coreGrowth-1)*s.rng.Float64()))
	s.surround(u, regionFactor*core+regionRim, s.rng.Float64() < recentShare)
	before, _ := r.Measure()
	r.saved = append(r.saved[:0], r.X[:r.Free*s.k]...)
	after := before
	if s.apply(m.kind, u, v, min(core, r.Free), before) {
		after = s.refineRegion(max(goal, curedShare*before), before)
		if s.open != nil && after < before { // others may have come near
			s.reenclose()
			after = s.refineRegion(max(goal, curedShare*before), before)
		}
	}
	m.work += float64(s.clock() - began)
	if !(after < before) {
		s.store(r.saved)
		return 0
	}
	if after < winShare*before {
		m.wins += winCredit
	}
	s.store(r.X)
	return before - after
}

// apply changes the region, whose cost is given, if the kind of move suits it.
func (s *search) apply(kind kind, u, v int32, core int, cost float64) bool {
	pressure := s.scatter(max(corePressure/float64(core), leastPressure), 1)
	switch kind {
	case rebuilding:
		s.bias = bias{
			noise:  s.scatter(min(cost, mostNoise)/regionTaper, noiseScatter),
			spread: s.style.spread * float64(s.rng.IntN(2)),
			chiral: s.scatter(s.style.chiral/regionTaper, noiseScatter),
		}
		s.rebuild(s.region.vertices[:core], rebuildWidth)
		s.load()
	case flipping:
		s.flip(core)
	case recasting:
		group := s.clique(u, v)
		if len(group) >= s.k && s.rng.IntN(rareOdds) > 0 {
			group = s.cluster(group, s.k+2+s.rng.IntN(maxRecast))
		}
		if len(group) <= s.k {
			return false
		}
		s.recast(group)
		s.load()
	case rescaling:
		r := &s.region
		x := s.cast(r.vertices[:min(regionFactor*core+regionRim, len(r.vertices))])
		s.superpose(x, r.vertices[:x.Len()], func(i int) bool { return i >= core })
		copy(r.X, x.X[:core*s.k])
	case lifting:
		s.lift(core, pressure)
	case guiding:
		s.guide(core, pressure)
	}
	return true
}
