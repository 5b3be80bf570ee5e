package noise

import (
	"github.com/ctop-pipeline/ctop-pipeline/bp/internal/grow"
	"github.com/ctop-pipeline/ctop-pipeline/graph"
)

// maxSeeds limits the cliques from which the fixed part is sought.
const maxSeeds = 20

// Loose marks the free points that are not known to be fixed. Those that are can
// be reached from a clique by steps to a point with K+1 distances to earlier ones,
// which in general position leave it one place.
func (m *Model) Loose(g *graph.Graph) []bool {
	n, k := g.N(), m.p.K
	var largest []int32
	holds, seen := make([]int, n), make([]bool, n)
	for v, seeds := n-1, 0; v >= 0 && seeds < maxSeeds && 2*len(largest) <= n; v -= 1 + n/(2*maxSeeds) {
		if seen[v] {
			continue
		}
		seeds++
		clear(holds)
		part := grow.CliqueAt(g, k+1, int32(v))
		for _, u := range part {
			holds[u] = k + 1
		}
		for i := 0; i < len(part); i++ {
			seen[part[i]] = true
			for a, u := range g.Neighbors(int(part[i])) {
				if edge := g.Incident(int(part[i]))[a]; !m.Aside[edge] && !m.p.Terms[edge].Open() {
					if holds[u]++; holds[u] == k+1 {
						part = append(part, u)
					}
				}
			}
		}
		if len(part) > len(largest) {
			largest = part
		}
	}
	loose := make([]bool, n)
	for v := range m.p.Free {
		loose[v] = true
	}
	for _, v := range largest {
		loose[v] = false
	}
	return loose
}
