// Package lanes solves a sparse linear system for many right-hand sides at once,
// in single precision. Each side takes one lane of a vector, so that all of them
// cost little more than one. Each kernel has a twin in AVX2 assembly.
package lanes

//go:generate go run -tags generate,purego ./gen -out avx2_amd64.s

// Width is the number of lanes.
const Width = 16

// Cell holds one number in each lane.
type Cell [Width]float32

// Entry is a weight on a cell.
type Entry struct {
	From   int32
	Weight float32
}

// Row sets the cell To to the sum of the entries from First up to End.
type Row struct{ To, First, End int32 }

// Program is a linear map within a list of cells. Its rows run in turn, and each
// sees what the earlier ones wrote. So it can multiply by a sparse matrix, or solve
// a triangular system.
type Program struct {
	Rows    []Row
	Entries []Entry
	cells   int
}

// NewProgram returns an empty program with room for so many rows and entries.
func NewProgram(rows, entries int) *Program {
	return &Program{Rows: make([]Row, 0, rows), Entries: make([]Entry, 0, entries)}
}

// Add adds weight times a cell to the row that is being written.
func (p *Program) Add(from int, weight float64) {
	p.Entries, p.cells = append(p.Entries, Entry{int32(from), float32(weight)}), max(p.cells, from+1)
}

// Store ends that row.
func (p *Program) Store(to int) {
	row := Row{To: int32(to), End: int32(len(p.Entries))}
	if len(p.Rows) > 0 {
		row.First = p.Rows[len(p.Rows)-1].End
	}
	p.Rows, p.cells = append(p.Rows, row), max(p.cells, to+1)
}

// Transpose returns the transposed map, for a p that reads only the first count cells
// and writes none of them. It writes count cells from to on.
func (p *Program) Transpose(count, to int) *Program {
	t := &Program{Rows: make([]Row, count), Entries: make([]Entry, len(p.Entries)), cells: max(p.cells, to+count)}
	for _, e := range p.Entries {
		t.Rows[e.From].End++
	}
	var first int32
	for i, row := range t.Rows {
		t.Rows[i], first = Row{int32(to + i), first, first}, first+row.End
	}
	for _, row := range p.Rows {
		for _, e := range p.Entries[row.First:row.End] {
			t.Entries[t.Rows[e.From].End] = Entry{row.To, e.Weight}
			t.Rows[e.From].End++
		}
	}
	return t
}

// Run applies p to cells.
func (p *Program) Run(cells []Cell) {
	_ = cells[:p.cells:len(cells)] // the assembly checks no bounds
	kernels.combine(&Combination{p.Rows, p.Entries, cells})
}

// Combination holds the arguments of Program.Run.
type Combination struct {
	Rows    []Row
	Entries []Entry
	Cells   []Cell
}

// Vectors holds those of the kernels on vectors, which are of one length.
type Vectors struct {
	To, X, Y []Cell
	Scalar   Cell
}

// Dot returns the scalar product in each lane.
func Dot(x, y []Cell) Cell {
	args := Vectors{X: x, Y: y[:len(x)]}
	kernels.dot(&args)
	return args.Scalar
}

// AddScaledTo sets to = x + scalar·y.
func AddScaledTo(to, x []Cell, scalar Cell, y []Cell) {
	kernels.addScaled(&Vectors{to[:len(x)], x, y[:len(x)], scalar})
}

type kernelSet struct {
	combine        func(*Combination)
	dot, addScaled func(*Vectors)
}

var plain = kernelSet{combine, dot, addScaled}

func combine(a *Combination) {
	for _, row := range a.Rows {
		var sum Cell
		// Half a cell's sums fit into registers.
		for half := 0; half < Width; half += Width / 2 {
			var s0, s1, s2, s3, s4, s5, s6, s7 float32
			for _, e := range a.Entries[row.First:row.End] {
				x, w := (*[Width / 2]float32)(a.Cells[e.From][half:]), e.Weight
				s0, s1, s2, s3, s4, s5, s6, s7 = s0+w*x[0], s1+w*x[1], s2+w*x[2], s3+w*x[3], s4+w*x[4], s5+w*x[5], s6+w*x[6], s7+w*x[7]
			}
			copy(sum[half:], []float32{s0, s1, s2, s3, s4, s5, s6, s7})
		}
		a.Cells[row.To] = sum
	}
}

func dot(a *Vectors) {
	for i := range a.X {
		for lane, y := range &a.Y[i] {
			a.Scalar[lane] += a.X[i][lane] * y
		}
	}
}

func addScaled(a *Vectors) {
	for i := range a.X {
		for lane, y := range &a.Y[i] {
			a.To[i][lane] = a.X[i][lane] + a.Scalar[lane]*y
		}
	}
}
