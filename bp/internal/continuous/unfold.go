package continuous

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/place"
	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/refine"
	"github.com/ctop-pipeline/ctop-pipeline/internal/nth"
)

const (
	// A vertex is suspect if the loss of its edges is suspectScore standard
	// deviations above the usual. It looks folded at foldedScore, and a
	// neighbourhood at creaseScore.
	suspectScore, foldedScore, creaseScore = 4, 7, 4.5
	// The whole looks folded if the share foldedShare of the neighbourhoods do, and
	// beyond local moves at hastyShare.
	foldedShare, hastyShare = 0.003, 0.02
	// Up to fewVertices, all are suspect.
	fewVertices = 30
	// A move must gain leastGain variances. At noteGain, it is worth a further pass.
	leastGain, noteGain = 1, 20
	// A suspect gets another turn when its loss has changed by the share newLoss.
	// One that looks folded gets at least retries more.
	newLoss, retries = 0.2, 2
	// Suspects are listed up to maxPasses times. Their moves may take unfoldEffort
	// for each edge, and spareEffort besides.
	maxPasses, unfoldEffort, spareEffort = 6, 200, 500_000
	// The hints hold if at most the share brokenHints are broken. They are uncertain
	// by hintNoise deviations and hintBlur besides, and taken that much lower.
	brokenHints, hintNoise, hintBlur = 0.03, 1.5, 0.02
	// A vertex is relocated by relocations samples of its edges.
	relocations = 12
	// A region's loss narrows by regionNarrowing at a time.
	regionNarrowing = 30
)

// ladder lists the moves that are tried at a suspect, from cheap to costly. Each
// needs a score to be worth its work.
var ladder = []struct {
	kind  kind
	core  int
	score float64
}{
	{relocating, 1, 0}, {rebuilding, 4, 4}, {rescaling, 5, 4}, {rebuilding, 10, 5}, {lifting, 6, 4.5},
	{rescaling, 15, 5.5}, {rebuilding, 25, 7}, {lifting, 20, 7},
}

// unfold looks for the places where the edges fit worse than noise explains, and
// tries there to turn vertices and flaps over. It reports whether folds seem to
// remain. If hasty, it leaves a large fold to the next start.
func (f *fitter) unfold(hasty bool) (folded bool) {
	f.believeHints()
	end, tried := f.clock()+unfoldEffort*int64(f.g.M())+spareEffort, make([]float64, f.free)
	for pass, moved := 0, true; ; pass++ {
		suspects, creased := f.suspects()
		if !moved || hasty && creased > hastyShare || pass == maxPasses || f.clock() > end || f.ctx.Err() != nil {
			return creased > foldedShare
		}
		moved = false
		for _, e := range suspects {
			if loss := f.strain(e.v); f.clock() < end && !f.cancelled() && (math.Abs(loss-tried[e.v]) > newLoss*loss || e.key > foldedScore) && loss > e.key*f.sigma()*f.sigma() {
				moved = f.climb(e) > noteGain*f.sigma()*f.sigma() || moved || e.key > foldedScore && pass < retries
				tried[e.v] = loss
			}
		}
		if moved {
			f.solver.Converge(f.ctx, f.problem, rough)
			f.model.Estimate()
			f.setWidth(lossWidth * f.sigma())
		}
	}
}

// believeHints gives the hints a weight if the structure bears them out, as when
// the data hold all the short distances.
func (f *fitter) believeHints() {
	f.hints = findHints(f.search, func(t refine.Term) float64 { return min(f.problem.Length(t), t.Lower+f.sigma()) })
	if f.style, f.repel = (style{bold: true}), 0; !f.opt.Robust && f.g.N() <= tinyGraph {
		return // So few hints can hold by chance, and would then outweigh the least squares.
	}
	variance, blur, reach := f.sigma()*f.sigma(), hintNoise*f.sigma()+hintBlur, f.hints.reach
	// Each vertex may have its own range, or one may hold for all.
	common := slices.Repeat([]float64{nth.Median(slices.Clone(reach))}, len(reach))
	floats.AddConst(-blur, common)
	floats.AddConst(-blur, reach)
	for _, f.hints.reach = range [][]float64{common, reach} {
		var broken, all float64
		for v := 0; v < f.free; v += 1 + f.free/medianSamples {
			for _, u := range f.hints.of[v] {
				if all++; place.Distance(f.at(u), f.at(int32(v))) < f.apart(u, int32(v)) {
					broken++
				}
			}
		}
		if broken <= brokenHints*all {
			f.repel = variance / (blur * blur)
			f.style.spread = f.repel
			return
		}
	}
}

// strain returns the loss of the edges and hints of v.
func (f *fitter) strain(v int32) (loss float64) {
	for _, edge := range f.g.Incident(int(v)) {
		loss += f.problem.Loss(f.terms[edge], f.problem.Residual(f.terms[edge]))
	}
	return loss + f.crowded(v)
}

// crowded returns the loss of the hints of v.
func (f *fitter) crowded(v int32) float64 {
	if f.repel == 0 {
		return 0
	}
	return f.repel * f.crowding(v, f.at(v))
}

// suspects lists them with their scores, the highest first.
// It also returns the share of the vertices whose whole neighbourhood looks folded,
// as along the crease of a fold, but not under scattered outliers.
func (f *fitter) suspects() (list []entry, creased float64) {
	var mean, square float64
	losses, m := make([]float64, f.g.N()), float64(f.g.M())
	for _, t := range f.terms {
		loss := f.problem.Loss(t, f.problem.Residual(t))
		losses[t.U] += loss
		losses[t.V] += loss
		mean, square = mean+loss/m, square+loss*loss/m
	}
	deviation := max(math.Sqrt(max(square-mean*mean, 0)), f.sigma()*f.sigma()/2)
	for v := range int32(f.free) {
		var around, edges float64
		for _, u := range f.g.Neighbors(int(v)) {
			around, edges = around+losses[u], edges+float64(f.g.Degree(int(u)))
		}
		// Each edge may count twice.
		if around-edges*mean > creaseScore*deviation*math.Sqrt(2*edges+1) {
			creased += 1 / float64(f.free)
		}
		degree := float64(f.g.Degree(int(v)))
		if score := (losses[v] + f.crowded(v) - degree*mean) / (deviation * math.Sqrt(degree)); score > suspectScore || f.free <= fewVertices {
			list = append(list, entry{max(score, 0), v})
		}
	}
	slices.SortStableFunc(list, func(a, b entry) int { return cmp.Compare(b.key, a.key) })
	return list, creased
}

// climb tries the ladder of moves at a suspect, until one lowers the loss, and returns the gain.
func (f *fitter) climb(suspect entry) float64 {
	r, variance := &f.region, f.sigma()*f.sigma()
	for _, step := range ladder {
		if step.score > suspect.key && f.free > fewVertices || step.core > f.free {
			continue
		}
		f.surround(suspect.v, 2*step.core+f.k, false)
		r.Yield = f.yield
		before, _ := r.Measure()
		r.saved = append(r.saved[:0], r.X[:r.Free*f.k]...)
		if step.kind == relocating {
			f.relocate()
		} else {
			r.Yield = f.wide()
			f.apply(step.kind, suspect.v, suspect.v, min(step.core, r.Free), variance)
		}
		after := f.solver.Descend(f.ctx, &r.Problem, refine.Squeeze{}, rough)
		for r.Yield < f.yield && after < before {
			r.Yield = min(r.Yield*regionNarrowing, f.yield)
			after = f.solver.Descend(f.ctx, &r.Problem, refine.Squeeze{}, rough)
		}
		f.store(r.X)
		gain := before - after
		if gain > leastGain*variance {
			return gain
		}
		f.store(r.saved)
	}
	return 0
}

// relocate moves the first vertex of the region to the best of the places that
// random sets of K of its edges give it, which heeds no outlier. This is random
// sample consensus (Fischler and Bolles).
func (s *search) relocate() {
	r, v := &s.region, s.region.vertices[0]
	own := r.Problem
	own.Terms = slices.DeleteFunc(slices.Clone(r.Terms), func(t refine.Term) bool { return t.U > 0 })
	was, best, least := slices.Clone(r.At(0)), slices.Clone(r.At(0)), math.Inf(1)
	for range relocations {
		s.gather(v)
		shells := s.arcs.shells
		s.rng.Shuffle(len(shells), func(i, j int) { shells[i], shells[j] = shells[j], shells[i] })
		s.arcs.shells = shells[:min(len(shells), s.k)]
		s.beam.points = s.arcs.positions(s.beam.points[:0], s.rng)
		for x := range slices.Chunk(s.beam.points, s.k) {
			copy(r.At(0), x)
			// The place that it has now is known to be no better.
			if cost, _ := own.Measure(); cost < least && place.Distance(x, was) > min(1/math.Sqrt(r.Yield), roughWidth) {
				least = cost
				copy(best, x)
			}
			s.work += int64(len(own.Terms))
		}
	}
	copy(r.At(0), best)
}
