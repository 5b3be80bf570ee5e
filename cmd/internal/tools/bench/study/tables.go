package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/tools/bench/benchkit"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/order"
)

// printMethods compares the methods of an experiment. In the geometric mean of
// the times, an undecided run counts as the limit.
func (s *study) printMethods(e experiment, instances []instance) {
	benchkit.Header(fmt.Sprintf("%s (%d graphs, %s each)", e.title, len(instances), s.limit), "method",
		fmt.Sprintf("found, of %d", s.count(instances, graph.Solved)),
		fmt.Sprintf("refuted, of %d", s.count(instances, graph.Infeasible)),
		"too large", "geometric mean time", "median choice points when decided")
	for _, m := range e.methods {
		var seconds []float64
		var nodes []int64
		refused := 0
		for _, in := range instances {
			r := s.runs[runKey{in, m}]
			if r.refused {
				refused++
			}
			if r.Status == graph.Unknown {
				r.time = s.limit
			} else {
				nodes = append(nodes, r.Nodes)
			}
			seconds = append(seconds, max(r.time, time.Microsecond).Seconds())
		}
		median := ""
		if slices.Sort(nodes); len(nodes) > 0 {
			median = strconv.FormatInt(nodes[len(nodes)/2], 10)
		}
		benchkit.Row(m.String(),
			strconv.Itoa(len(s.times(instances, m, graph.Solved))), strconv.Itoa(len(s.times(instances, m, graph.Infeasible))),
			strconv.Itoa(refused), benchkit.Time(time.Duration(benchkit.GeoMean(seconds)*float64(time.Second))), median)
	}
}

// distinct keeps the first experiment on each family and dimension.
func distinct(chosen []experiment) []experiment {
	var kept []experiment
	for _, e := range chosen {
		if !slices.ContainsFunc(kept, func(f experiment) bool { return f.family == e.family && f.k == e.k }) {
			kept = append(kept, e)
		}
	}
	return kept
}

func (s *study) printFamilies(chosen []experiment, copies int) {
	benchkit.Header("The graphs, by the verdict of any method", "family", "K", "level", "feasible", "infeasible", "undecided")
	for _, e := range distinct(chosen) {
		for _, level := range e.family.levels {
			instances := slices.DeleteFunc(e.family.instances(e.k, copies), func(in instance) bool { return in.level != level })
			cells := []string{e.family.name, strconv.Itoa(e.k), fmt.Sprintf("%s=%g", e.family.level, level)}
			for _, status := range []graph.Status{graph.Solved, graph.Infeasible, graph.Unknown} {
				cells = append(cells, strconv.Itoa(s.count(instances, status)))
			}
			benchkit.Row(cells...)
		}
	}
}

func (s *study) printFired(chosen []experiment, copies int) {
	benchkit.Header("Graphs on which the default rules fired", "family", "K", "graphs", "rules")
	for _, e := range distinct(chosen) {
		if !slices.Contains(e.methods, withRules) {
			continue
		}
		instances, counts := e.family.instances(e.k, copies), map[string]int{}
		for _, in := range instances {
			for _, name := range s.runs[runKey{in, withRules}].Fired {
				counts[name]++
			}
		}
		var fired []string
		for _, name := range order.RuleNames() {
			if counts[name] > 0 {
				fired = append(fired, fmt.Sprintf("%s %d", name, counts[name]))
			}
		}
		benchkit.Row(e.family.name, strconv.Itoa(e.k), strconv.Itoa(len(instances)), strings.Join(fired, ", "))
	}
}
