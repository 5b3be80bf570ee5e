// Command order times the auto model, beside the Glasgow Subgraph Solver
// ($CTOP_GLASGOW), CaDiCaL, Gecode and an earlier release ($CTOP_RELEASED). Run
// "make build" first. The sections "refutations" and "threshold" hold the
// comparison with the release.
package main

import (
	"flag"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/tools/bench/benchkit"
)

// bench holds the settings of a run.
type bench struct {
	scratch, release  string
	peers             []peer
	seed              uint64
	allPeers          bool
	short, peer, long time.Duration
}

type section struct {
	name string
	run  func(*bench) error
}

var sections = []section{
	{"gnm", (*bench).reference}, {"fresh", (*bench).fresh}, {"dimensions", (*bench).dimensions},
	{"refutations", (*bench).refutations}, {"threshold", (*bench).threshold}, {"frontier", (*bench).frontier},
	{"planted", (*bench).planted}, {"proteins", (*bench).proteins}, {"antibandwidth", (*bench).antibandwidth},
}

func main() {
	var all []string
	for _, s := range sections {
		all = append(all, s.name)
	}
	b := &bench{}
	list := flag.String("sections", strings.Join(all, ","), "the tables to print")
	flag.Uint64Var(&b.seed, "seed", 1001, "the first of the seeds for fresh graphs")
	flag.BoolVar(&b.allPeers, "all-peers", false, "run the peers on every fresh and antibandwidth graph, not on a sample")
	flag.DurationVar(&b.peer, "peer-limit", 4*time.Second, "limit for the peers on the reference G(n,M) graphs")
	flag.DurationVar(&b.short, "short-limit", time.Second, "limit for the peers elsewhere, and for K=4 and 5")
	flag.DurationVar(&b.long, "limit", 30*time.Second, "limit for the auto model; a tenth of it on antibandwidth graphs over 59 vertices, and twice it at the frontier")
	flag.Parse()
	benchkit.Main(func(scratch string) error {
		b.scratch, b.peers, b.release = scratch, findPeers(), benchkit.Peer("CTOP_RELEASED")
		for name := range strings.SplitSeq(*list, ",") {
			i := slices.Index(all, name)
			if i < 0 {
				return fmt.Errorf("no section %q; there are %s", name, strings.Join(all, ", "))
			}
			if err := sections[i].run(b); err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
		}
		return nil
	})
}
