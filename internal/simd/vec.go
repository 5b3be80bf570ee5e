//go:build generate

package simd

// Vec is a vector in space, for each lane.
type Vec struct{ X, Y, Z Value }

// Splat returns the vector with s for each coordinate.
func Splat(s Value) Vec { return Vec{s, s, s} }

// Vec reads the fields X, Y and Z of a field.
func (p Ptr) Vec(path string) Vec {
	return Vec{p.Get(path + ".X"), p.Get(path + ".Y"), p.Get(path + ".Z")}
}

// SetVec writes the fields X, Y and Z of a field.
func (p Ptr) SetVec(path string, v Vec) {
	p.Field(path + ".X").Store(v.X)
	p.Field(path + ".Y").Store(v.Y)
	p.Field(path + ".Z").Store(v.Z)
}

// VecVar returns three variables.
func VecVar(v Vec) Vec { return Vec{Var(v.X), Var(v.Y), Var(v.Z)} }

// Accumulate adds s·w to the variables v.
func (v Vec) Accumulate(w Vec, s Value) {
	v.X.Set(v.X.Add(w.X.Mul(s)))
	v.Y.Set(v.Y.Add(w.Y.Mul(s)))
	v.Z.Set(v.Z.Add(w.Z.Mul(s)))
}

// Set gives the variables v new values.
func (v Vec) Set(w Vec) {
	v.X.Set(w.X)
	v.Y.Set(w.Y)
	v.Z.Set(w.Z)
}

// Add returns v+w.
func (v Vec) Add(w Vec) Vec { return Vec{v.X.Add(w.X), v.Y.Add(w.Y), v.Z.Add(w.Z)} }

// Sub returns v−w.
func (v Vec) Sub(w Vec) Vec { return Vec{v.X.Sub(w.X), v.Y.Sub(w.Y), v.Z.Sub(w.Z)} }

// Mul multiplies coordinate by coordinate.
func (v Vec) Mul(w Vec) Vec { return Vec{v.X.Mul(w.X), v.Y.Mul(w.Y), v.Z.Mul(w.Z)} }

// Scale returns s·v.
func (v Vec) Scale(s Value) Vec { return v.Mul(Splat(s)) }

// Dot returns the scalar product.
func (v Vec) Dot(w Vec) Value { return v.X.Mul(w.X).Add(v.Y.Mul(w.Y)).Add(v.Z.Mul(w.Z)) }

// AddDot returns a + v·w.
func (a *value) AddDot(v, w Vec) Value {
	return a.Add(v.X.Mul(w.X)).Add(v.Y.Mul(w.Y)).Add(v.Z.Mul(w.Z))
}

// SubDot returns a − v·w.
func (a *value) SubDot(v, w Vec) Value {
	return a.Sub(v.X.Mul(w.X)).Sub(v.Y.Mul(w.Y)).Sub(v.Z.Mul(w.Z))
}

// Next returns the coordinates y, z and x.
func (v Vec) Next() Vec { return Vec{v.Y, v.Z, v.X} }

// Cross returns the vector product v×w.
func (v Vec) Cross(w Vec) Vec { return v.Mul(w.Next()).Sub(v.Next().Mul(w)).Next() }

// AddCross returns v + a×b.
func (v Vec) AddCross(a, b Vec) Vec {
	return v.Add(a.Mul(b.Next()).Next()).Sub(a.Next().Mul(b).Next())
}

// Basis is three vectors.
type Basis [3]Vec

// Times returns the sum of the vectors, weighted by the coordinates of v.
func (b Basis) Times(v Vec) Vec { return b[0].Scale(v.X).Add(b[1].Scale(v.Y)).Add(b[2].Scale(v.Z)) }

// AddTimes returns v + b.Times(w).
func (v Vec) AddTimes(b Basis, w Vec) Vec {
	return v.Add(b[0].Scale(w.X)).Add(b[1].Scale(w.Y)).Add(b[2].Scale(w.Z))
}
