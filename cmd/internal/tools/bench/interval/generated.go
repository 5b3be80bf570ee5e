package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/tools/bench/benchkit"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
)

// family makes instances from structures: the distances up to cutoff, as
// intervals of a width that depends on how far apart the atoms are in the file.
type family struct {
	name   string
	atoms  pdb.Set
	cutoff float64
	width  func(apart int) float64
	files  []string
}

func exact(int) float64 { return 0 }

// torsions keeps bonds and angles exact, as MD-jeep's instances do.
func torsions(apart int) float64 { return []float64{0, 0, 0, 0.1, 0.5}[min(apart, 4)] }

func generated(scratch string) error {
	families := []family{
		{"backbone, 5 Å, intervals of 0.1 and 0.5 Å", pdb.Backbone, 5, torsions, []string{"1crn.pdb", "1A8O.pdb", "1ubq.cif"}},
		{"heavy atoms, 5 Å, intervals of 1 Å", pdb.Heavy, 5, func(int) float64 { return 1 }, []string{"1ubq.cif", "3o5r.pdb"}},
		{"CA, 6 Å, exact", pdb.CA, 6, exact, []string{"1ubq.cif", "adk_open.pdb"}},
		{"heavy atoms, 4 Å, exact", pdb.Heavy, 4, exact, []string{"1ubq.cif"}},
		{"heavy atoms, 3.5 Å, exact", pdb.Heavy, 3.5, exact, []string{"1crn.pdb"}},
		{"heavy atoms, 3 Å, exact", pdb.Heavy, 3, exact, []string{"1crn.pdb", "1ubq.cif"}},
	}
	benchkit.Header("Generated instances, whole process on all cores", "Kind", "Source", "Vertices", "Edges", "Time", "Largest violation")
	row := func(kind, source string, p graph.Points, cutoff float64, width func(int) float64) error {
		g, err := instance(p, cutoff, width)
		if err != nil {
			return err
		}
		t, err := runProduct(scratch, g, p.K)
		benchkit.Row(kind, source, strconv.Itoa(g.N()), strconv.Itoa(g.M()), t.String(), t.violation())
		return err
	}
	for _, f := range families {
		for _, name := range f.files {
			s, err := pdb.ReadFile(benchkit.Data("structures", name), pdb.Selection{Atoms: f.atoms})
			if err != nil {
				return err
			}
			if err := row(f.name, name, s.Frames[0], f.cutoff, f.width); err != nil {
				return err
			}
		}
	}
	const sensors = 500
	p, rng := graph.NewPoints(sensors, 2), rand.New(rand.NewPCG(1, 2))
	for i := range p.X {
		p.X[i] = rng.Float64()
	}
	for _, degree := range []float64{5, 7, 10} {
		if err := row("sensors in a square, exact", fmt.Sprint("degree ", degree), p, math.Sqrt(degree/sensors/math.Pi), exact); err != nil {
			return err
		}
	}
	return nil
}

// instance returns the largest connected part of the graph of p, with shuffled
// vertices. Each true distance lies at a random place in its interval.
func instance(p graph.Points, cutoff float64, width func(apart int) float64) (*graph.Graph, error) {
	g, err := pdb.DistanceGraph(context.Background(), p, cutoff)
	if err != nil {
		return nil, err
	}
	edges, rng := slices.Clone(g.Edges()), rand.New(rand.NewPCG(1, 3))
	for i, e := range edges {
		w := width(e.V - e.U)
		edges[i].Lower = max(e.Lower-w*rng.Float64(), 0)
		edges[i].Upper = edges[i].Lower + w
	}
	if g, err = graph.New(g.N(), edges); err != nil {
		return nil, err
	}
	return shuffled(g.Induced(slices.MaxFunc(g.Components(), func(a, b []int) int { return len(a) - len(b) })))
}
