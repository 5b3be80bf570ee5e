package main

import (
	"fmt"
	"math"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/graph/gen"
	"github.com/ctop-pipeline/ctop-pipeline/order"
)

// family is a grid of sizes and of densities, or of shares of edges kept.
type family struct {
	name     string
	sizes    []int
	level    string // what levels are called
	levels   []float64
	generate func(n int, level float64, seed uint64) (*graph.Graph, error)
}

var (
	small   = &family{"small", []int{20, 25, 30, 35, 40, 45, 50, 55, 60}, "D", []float64{0.3, 0.5, 0.7}, withDensity}
	medium  = &family{"medium", []int{65, 70, 75, 80, 85, 90, 95, 100}, "D", []float64{0.2, 0.3, 0.4, 0.5}, withDensity}
	protein = &family{"protein", []int{30, 40, 50, 60}, "keep", []float64{0.6, 0.7, 0.8, 0.9, 0.95, 1}, gen.PseudoProtein}
)

func withDensity(n int, density float64, seed uint64) (*graph.Graph, error) {
	return gen.GNM(n, int(math.Round(density*float64(n*(n-1)/2))), seed)
}

// instance is one graph of a family, with a dimension.
type instance struct {
	family     *family
	n, copy, k int
	level      float64
}

func (f *family) instances(k, copies int) []instance {
	var list []instance
	for _, level := range f.levels {
		for _, n := range f.sizes {
			for c := 1; c <= copies; c++ {
				list = append(list, instance{family: f, n: n, copy: c, k: k, level: level})
			}
		}
	}
	return list
}

func (in instance) seed() uint64 {
	return uint64(1_000_000*in.copy + 1000*in.n + int(math.Round(100*in.level)))
}

func (in instance) String() string {
	return fmt.Sprintf("%s n=%d %s=%g seed=%d K=%d", in.family.name, in.n, in.family.level, in.level, in.seed(), in.k)
}

// method is a model with a list of rules.
type method struct {
	model order.Model
	rules string
}

func (m method) String() string {
	switch {
	case m.rules == "none" || m.model == order.Auto:
		return m.model.String()
	case m.rules == "default":
		return m.model.String() + " + default rules"
	}
	return m.model.String() + " + " + m.rules
}

var (
	rank, vertex, combined = method{order.Rank, "none"}, method{order.Vertex, "none"}, method{order.Combined, "none"}
	ipVR, ipCD, ipRelax    = method{order.IPVR, "none"}, method{order.IPCD, "none"}, method{order.IPRelax, "none"}
	withRules              = method{order.Combined, "default"}
	auto                   = method{order.Auto, "default"}
)

// experiment gives one table and one plot.
type experiment struct {
	name, title string
	family      *family
	k           int
	methods     []method
}

var experiments = []experiment{
	{"small", "Small random graphs, K=3", small, 3, []method{rank, vertex, combined, withRules, ipVR, ipCD, ipRelax, auto}},
	{"medium", "Medium random graphs, K=3", medium, 3, []method{rank, vertex, combined, withRules, auto}},
	{"protein", "Pseudo-proteins, K=3", protein, 3, []method{rank, vertex, combined, withRules, ipVR, auto}},
	{"rules", "Structural rules on small random graphs, K=3", small, 3, []method{
		combined, {order.Combined, "checks,domains"}, {order.Combined, "checks,symmetry"}, withRules,
	}},
	{"inequalities", "Valid inequalities on small random graphs, K=3", small, 3, []method{
		rank, {order.Rank, "stable-span"}, {order.Rank, "stable-distance"},
		combined, {order.Combined, "stable-span"}, {order.Combined, "stable-distance"}, {order.Combined, "improved-subset"},
	}},
	{"small-k4", "Small random graphs, K=4", small, 4, []method{rank, vertex, combined, withRules, ipVR, auto}},
	{"small-k5", "Small random graphs, K=5", small, 5, []method{rank, vertex, combined, withRules, ipVR, auto}},
}
