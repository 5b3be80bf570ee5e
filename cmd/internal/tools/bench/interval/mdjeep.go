package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/tools/bench/benchkit"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
)

// besideMDjeep runs both programs on MD-jeep's interval instances.
func besideMDjeep(scratch string) error {
	mdjeep := benchkit.Peer("CTOP_MDJEEP")
	paths, err := filepath.Glob(benchkit.Data("distances", "mdjeep", "0.3", "*", "*.nmr"))
	if err != nil || len(paths) == 0 {
		return fmt.Errorf("no instances under %s", benchkit.Data("distances", "mdjeep"))
	}
	benchkit.Header("Interval distances, whole process on one thread",
		"Instance", "Vertices", "Edges", "Time", "Largest violation", "Shuffled ids", "Largest violation", "MD-jeep", "Ratio")
	var ratios []float64
	for _, path := range paths {
		file, err := graph.ReadFile(path)
		if err != nil {
			return err
		}
		g := file.Graph
		mixed, err := shuffled(g)
		if err != nil {
			return err
		}
		var ours [2]timing
		for i, form := range []*graph.Graph{g, mixed} {
			if ours[i], err = runProduct(scratch, form, 3, "--threads", "1"); err != nil {
				return err
			}
		}
		peer, ratio := "–", "–"
		if mdjeep != "" {
			theirs, err := runMDjeep(scratch, mdjeep, path)
			if err != nil {
				return err
			}
			ratios = append(ratios, theirs.wall.Seconds()/ours[0].wall.Seconds())
			peer, ratio = theirs.String(), fmt.Sprintf("%.0f", ratios[len(ratios)-1])
		}
		benchkit.Row(strings.TrimSuffix(filepath.Base(path), ".nmr"), strconv.Itoa(g.N()), strconv.Itoa(g.M()),
			ours[0].String(), ours[0].violation(), ours[1].String(), ours[1].violation(), peer, ratio)
	}
	if ratios != nil {
		fmt.Printf("\nThe geometric mean of the ratios is %.0f. A run without a solution counts as the time that it took.\n", benchkit.GeoMean(ratios))
	}
	return nil
}

func shuffled(g *graph.Graph) (*graph.Graph, error) {
	to := rand.New(rand.NewPCG(1, 1)).Perm(g.N())
	edges := slices.Clone(g.Edges())
	for i, e := range edges {
		edges[i].U, edges[i].V = to[e.U], to[e.V]
	}
	return graph.New(g.N(), edges)
}

// runMDjeep asks for one solution, with the settings that ship beside the list.
func runMDjeep(scratch, program, path string) (timing, error) {
	shipped, err := filepath.Glob(filepath.Join(filepath.Dir(path), "*s.mdf"))
	if err != nil || len(shipped) == 0 {
		return timing{}, fmt.Errorf("no settings beside %s", path)
	}
	settings, err := os.ReadFile(shipped[0])
	if err != nil {
		return timing{}, err
	}
	settings = regexp.MustCompile(`(?m)^with file:.*$`).ReplaceAllLiteral(settings, []byte("with file: "+path))
	if err := os.WriteFile(filepath.Join(scratch, "list.mdf"), settings, 0o644); err != nil {
		return timing{}, err
	}
	p, err := benchkit.Run(limit, scratch, program, "-1", "-nomonitor", "list.mdf")
	return timing{wall: p.Wall, solved: strings.Contains(string(p.Stdout)+string(p.Stderr), "best solution")}, err
}
