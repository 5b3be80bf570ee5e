package geom

// Points holds positions in R^K: that of point v is X[v*K : (v+1)*K]. The type
// has no name of its own, so that it and graph.Points are assignable to each
// other although this package does not import graph.
type Points = struct {
	K int
	X []float64
}

// Count returns the number of points.
func Count(p Points) int {
	if p.K == 0 {
		return 0
	}
	return len(p.X) / p.K
}

// Row returns the coordinates of point v. They share storage with p.
func Row(p Points, v int) []float64 { return p.X[v*p.K:][:p.K:p.K] }

// At returns point v of points in R^3.
func At(p Points, v int) Vec {
	x := p.X[3*v:][:3]
	return Vec{x[0], x[1], x[2]}
}

// Vecs returns a copy of points in R^3 as vectors.
func Vecs(p Points) []Vec {
	x := make([]Vec, Count(p))
	for v := range x {
		x[v] = At(p, v)
	}
	return x
}

// Flatten is the inverse of Vecs.
func Flatten(x []Vec) Points {
	p := Points{K: 3, X: make([]float64, 0, 3*len(x))}
	for _, v := range x {
		p.X = append(p.X, v.X, v.Y, v.Z)
	}
	return p
}

// SquaredDistance returns the squared distance between a and the first len(a)
// coordinates of b, with the same bits on every processor.
func SquaredDistance(a, b []float64) (sum float64) {
	for i, x := range a {
		sum += float64((x - b[i]) * (x - b[i])) // The conversion forbids fusing.
	}
	return sum
}
