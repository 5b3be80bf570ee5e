package continuous

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/refine"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/fit"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom/lbfgs"
)

const (
	// Scaling takes this many landmarks for each dimension: on the whole graph,
	// and on a patch.
	wholeLandmarks, patchLandmarks = 10, 5
	// jitter parts points that the paths cannot tell apart, or leave in a subspace.
	jitter = 0.02
	// A patch has patchSize·K² vertices, of which the inner patchCore are trusted.
	patchSize, patchCore = 25, 0.6
	// An embedding in more dimensions is pressed into R^K from firstPressure up.
	firstPressure = 1e-3
)

// rough ends a descent that only has to get the shape right.
var rough = lbfgs.Settings{Steps: 200, Stall: 0.05, MaxMove: 2}

// middle returns the distance that stands for an interval: its middle, unless
// the upper bound is too far out to mean anything.
func middle(lower, upper float64) float64 {
	const furthest = 2 // from the lower bound
	return min((lower+upper)/2, lower+furthest)
}

// likeliest returns the length that e has on a path.
func (s *search) likeliest(e graph.Edge) float64 { return (e.Lower + e.Upper) / 2 / s.unit }

// scale embeds g in dim dimensions as if its shortest paths were straight, by
// landmark multidimensional scaling (de Silva and Tenenbaum). That gets the
// whole about right, with no folds. It takes about O(m) time for each landmark.
func (s *search) scale(g *graph.Graph, dim, perDimension int) graph.Points {
	n, p := g.N(), newSweep(g, s.likeliest)
	count := min(n, perDimension*dim)
	landmarks, squares, nearest := make([]int, count), mat.NewDense(count, n, nil), slices.Repeat([]float64{math.Inf(1)}, n)
	for i, next := 0, s.rng.IntN(n); i < count && s.ctx.Err() == nil; i, next = i+1, floats.MaxIdx(nearest) {
		landmarks[i] = next
		apart, row := 2*p.from(int32(next))+1, squares.RawRowView(i) // apart is for what no path reaches
		for v, d := range p.length {
			if d > apart {
				d = apart
			}
			if row[v] = d * d; d < nearest[v] {
				nearest[v] = d
			}
		}
	}
	s.work += int64(p.work)
	means, gram := make([]float64, count), mat.NewSymDense(count, nil)
	for i := range means {
		for _, v := range landmarks {
			means[i] += squares.At(i, v) / float64(count)
		}
	}
	mean := floats.Sum(means) / float64(count)
	for i := range means {
		for j, v := range landmarks[:i+1] {
			gram.SetSym(i, j, (means[i]+means[j]-mean-squares.At(i, v))/2)
		}
	}
	x := graph.NewPoints(n, dim)
	var eigen mat.EigenSym
	var vectors mat.Dense
	if !math.IsInf(mean, 0) && eigen.Factorize(gram, true) {
		eigen.VectorsTo(&vectors)
		for j := 0; j < min(dim, count) && eigen.RawValues()[count-1-j] > jitter*jitter; j++ {
			for i, mean := range means {
				weight := vectors.At(i, count-1-j) / math.Sqrt(eigen.RawValues()[count-1-j]) / 2
				for v, square := range squares.RawRowView(i) {
					x.X[v*dim+j] += weight * (mean - square)
				}
			}
		}
	}
	for i := range x.X {
		x.X[i] += jitter * s.rng.NormFloat64()
	}
	return x
}

// embed places all vertices at once, by scaling.
func (s *search) embed() {
	copy(s.x, s.scale(s.g, s.k, wholeLandmarks).X)
	s.placeAll()
}

// embedLifted is embed in a further dimension, where parts can still turn over,
// and from which they are then pressed into R^K.
func (s *search) embedLifted() {
	high := *s.whole()
	high.K, high.Free = s.k+1, s.g.N()
	high.X = s.scale(s.g, high.K, wholeLandmarks).X
	s.press(&high, s.scatter(firstPressure, 1), s.x)
	s.placeAll()
}

// cast returns a shape for some vertices from the edges among them alone.
func (s *search) cast(vertices []int32) graph.Points {
	list := make([]int, len(vertices))
	for i, v := range vertices {
		list[i] = int(v)
	}
	patch := s.g.Induced(list)
	x := s.scale(patch, s.k, patchLandmarks)
	s.solver.Descend(s.ctx, &refine.Problem{K: s.k, X: x.X, Free: patch.N(), Terms: refine.Terms(patch, s.unit), Yield: s.wide()}, refine.Squeeze{}, rough)
	return x
}

// superpose moves the shape x of some vertices onto where the structure has
// those that count.
func (s *search) superpose(x graph.Points, vertices []int32, counts func(i int) bool) {
	from, to := graph.Points{K: s.k}, graph.Points{K: s.k}
	for i, v := range vertices {
		if counts(i) {
			from.X, to.X = append(from.X, x.At(i)...), append(to.X, s.at(v)...)
		}
	}
	if from.X != nil {
		fit.Isometry(from, to).Apply(x)
	}
}

// stitch places all vertices patch by patch, each cast on its own and superposed
// on those before it. Paths need then only be straight within a patch, so it suits
// networks that bend or have holes. This is MDS-MAP(P) (Shang and Ruml).
func (s *search) stitch() {
	p, size := newPaths(s.g, s.likeliest), patchSize*s.k*s.k
	clear(s.placed)
	clear(s.hold)
	s.queue = s.queue[:0]
	for s.queue.push(int32(s.rng.IntN(s.g.N())), 0); len(s.queue) > 0 && s.ctx.Err() == nil; {
		centre := s.queue.pop().v
		if s.placed[centre] {
			continue
		}
		p.explore(centre, math.Inf(1), size)
		x := s.cast(p.reached)
		s.superpose(x, p.reached, func(i int) bool { return s.placed[p.reached[i]] })
		for i, v := range p.reached[:min(len(p.reached), int(patchCore*float64(size)))] {
			if s.placed[v] {
				continue
			}
			s.placed[v] = true
			copy(s.at(v), x.At(i))
			for _, u := range s.g.Neighbors(int(v)) {
				if s.hold[u]++; !s.placed[u] {
					s.queue.push(u, -s.hold[u])
				}
			}
		}
	}
	s.placeAll()
}
