package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"time"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/tools/bench/benchkit"
	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/tools/bench/gecode"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/graph/gen"
	"github.com/ctop-pipeline/ctop-pipeline/order"
)

// result is one solver's run on one graph.
type result struct {
	status graph.Status
	time   time.Duration // the limit, if the status is unknown
	output []byte
}

func (r result) String() string {
	if r.status == graph.Unknown {
		return "> " + benchkit.Time(r.time)
	}
	return benchkit.Time(r.time)
}

func timed(p benchkit.Process, limit time.Duration, solved, infeasible bool) (result, error) {
	switch {
	case solved:
		return result{graph.Solved, p.Wall, p.Stdout}, nil
	case infeasible:
		return result{graph.Infeasible, p.Wall, p.Stdout}, nil
	case p.TimedOut:
		return result{time: limit}, nil
	}
	return result{}, fmt.Errorf("no verdict (exit code %d): %s", p.ExitCode, p.Stderr)
}

// write creates a file in the scratch folder.
func (b *bench) write(name string, write func(io.Writer) error) error {
	var text bytes.Buffer
	if err := write(&text); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(b.scratch, name), text.Bytes(), 0o644)
}

func (b *bench) writeGraph(name string, g *graph.Graph) error {
	return b.write(name, func(w io.Writer) error { return graph.WriteDIMACS(w, g) })
}

// product times the whole process on a file.
func (b *bench) product(path string, limit time.Duration, flags ...string) (result, error) {
	return b.program(benchkit.Product(), path, limit, flags...)
}

func (b *bench) program(binary, path string, limit time.Duration, flags ...string) (result, error) {
	args := append([]string{"order", path, "--json", "--timeout", limit.String()}, flags...)
	p, err := benchkit.Run(limit+time.Minute, b.scratch, binary, args...)
	if err != nil {
		return result{}, err
	}
	out, _ := p.Outcome() // timed reports a process without one
	p.TimedOut = out.Status == graph.Unknown.String()
	return timed(p, limit, out.Status == graph.Solved.String(), out.Status == graph.Infeasible.String())
}

func (b *bench) auto(g *graph.Graph, k int, limit time.Duration, flags ...string) (result, error) {
	if err := b.writeGraph("graph.col", g); err != nil {
		return result{}, err
	}
	return b.product("graph.col", limit, append(flags, "-k", strconv.Itoa(k))...)
}

type peer struct {
	name string
	run  func(b *bench, g *graph.Graph, k int, limit time.Duration) (result, error)
}

func findPeers() (peers []peer) {
	if program := benchkit.Peer("CTOP_GLASGOW"); program != "" {
		peers = append(peers, peer{"Glasgow", func(b *bench, g *graph.Graph, k int, limit time.Duration) (result, error) {
			return b.glasgow(program, g, k, limit)
		}})
	}
	for _, p := range []struct {
		peer
		program string
	}{{peer{"CaDiCaL", (*bench).cadical}, "cadical"}, {peer{"Gecode", (*bench).gecode}, "fzn-gecode"}} {
		if _, err := exec.LookPath(p.program); err != nil {
			fmt.Fprintf(os.Stderr, "%s is not on PATH, so %s is left out\n", p.program, p.name)
		} else {
			peers = append(peers, p.peer)
		}
	}
	return peers
}

// glasgow looks for the k-th power of a path as a subgraph, on all cores.
func (b *bench) glasgow(program string, g *graph.Graph, k int, limit time.Duration) (result, error) {
	band, along, err := gen.Planted(g.N(), k, 0, 0)
	if err != nil {
		return result{}, err
	}
	for name, g := range map[string]*graph.Graph{"pattern.col": band.Induced(along), "target.col": g} {
		if err := b.writeGraph(name, g); err != nil {
			return result{}, err
		}
	}
	p, err := benchkit.Run(limit, b.scratch, program, "--parallel", "--format", "dimacs", "pattern.col", "target.col")
	if err != nil {
		return result{}, err
	}
	return timed(p, limit, bytes.Contains(p.Stdout, []byte("status = true")), bytes.Contains(p.Stdout, []byte("status = false")))
}

func (b *bench) cadical(g *graph.Graph, k int, limit time.Duration) (result, error) {
	if err := b.write("graph.cnf", func(w io.Writer) error { return order.WriteCNF(w, g, k) }); err != nil {
		return result{}, err
	}
	p, err := benchkit.Run(limit, b.scratch, "cadical", "-q", "-n", "graph.cnf")
	if err != nil {
		return result{}, err
	}
	return timed(p, limit, p.ExitCode == 10, p.ExitCode == 20)
}

func (b *bench) gecode(g *graph.Graph, k int, limit time.Duration) (result, error) {
	if err := gecode.Compile(b.scratch, g, order.Options{K: k, Model: order.Combined}); err != nil {
		return result{}, err
	}
	r, err := gecode.Run(b.scratch, limit)
	return result{status: r.Status, time: r.Time}, err
}

func (b *bench) peerNames(before ...string) []string {
	for _, p := range b.peers {
		before = append(before, p.name)
	}
	return before
}

// beside runs the peers, and returns their cells and the best of their results.
// A verdict that contradicts ours is an error.
func (b *bench) beside(ours result, g *graph.Graph, k int, limit time.Duration) (cells []string, best result, err error) {
	best.time = limit
	for _, p := range b.peers {
		r, err := p.run(b, g, k, limit)
		if err != nil {
			return nil, best, fmt.Errorf("%s: %w", p.name, err)
		}
		if r.status != graph.Unknown && ours.status != graph.Unknown && r.status != ours.status {
			return nil, best, fmt.Errorf("we say %s, and %s says %s", ours.status, p.name, r.status)
		}
		if cells = append(cells, r.String()); r.time < best.time {
			best = r
		}
	}
	return cells, best, nil
}
