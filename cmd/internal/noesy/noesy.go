// Package noesy makes the example of peak assignment: a small designed protein, and
// the chemical shifts and NOESY peaks that it would give. The data are simulated,
// and far cleaner than any that is measured.
package noesy

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"time"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/geom"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
	"github.com/ctop-pipeline/ctop-pipeline/realize"
)

// Date stands for the time of writing, so that one seed always gives one file.
var Date = time.Unix(0, 0)

// The design is two helices with a turn between them. Leucine and isoleucine line
// one face of each, and pack against those of the other.
const sequence = "SEELKAIQDKLAELGVSEAELKKIRDELQKL"

var (
	helices = [][2]int{{2, 13}, {18, 30}}
	// turn holds φ and ψ of residues 14 to 17: a Schellman cap, and a serine that
	// starts the second helix.
	turn    = [][2]float64{{-88, 2}, {78, 28}, {-82, 125}, {-75, 165}}
	packing = [][2]int{{11, 21}, {11, 24}, {7, 24}, {7, 28}, {4, 28}, {4, 31}, {11, 16}}
)

// Hairpin is the designed protein.
type Hairpin struct {
	Atoms  []pdb.Atom
	Points graph.Points
	// residues holds the three-letter codes.
	residues []string
}

func source(name, text string) nmr.Source { return nmr.Source{Name: name, R: strings.NewReader(text)} }

// angles returns CYANA restraints that hold the helices, and if asked the turn,
// to within a margin in degrees.
func angles(residues []string, margin float64, withTurn bool) string {
	var b strings.Builder
	add := func(n int, phi, psi float64) {
		fmt.Fprintf(&b, "%d %s PHI %g %g\n%[1]d %[2]s PSI %[5]g %g\n", n, residues[n-1], phi-margin, phi+margin, psi-margin, psi+margin)
	}
	for _, h := range helices {
		for n := h[0]; n <= h[1]; n++ {
			add(n, -63, -42)
		}
	}
	for k := 0; withTurn && k < len(turn); k++ {
		add(helices[0][1]+1+k, turn[k][0], turn[k][1])
	}
	return b.String()
}

// NewHairpin folds the design. The seed chooses among its near conformations.
func NewHairpin(ctx context.Context, seed uint64) (*Hairpin, error) {
	h := new(Hairpin)
	set, err := nmr.Read([]nmr.Source{source("hairpin.fasta", sequence)}, nmr.Options{})
	if err != nil {
		return nil, err
	}
	for _, r := range set.Sequence {
		h.residues = append(h.residues, r.Name)
	}
	var limits strings.Builder
	for _, p := range packing {
		fmt.Fprintf(&limits, "%d %s CB %d %s CB 6.5\n", p[0], h.residues[p[0]-1], p[1], h.residues[p[1]-1])
	}
	for _, helix := range helices {
		for n := helix[0] - 1; n+4 <= helix[1]+1; n++ {
			fmt.Fprintf(&limits, "%d %s O %d %s H 2.2\n", n, h.residues[n-1], n+4, h.residues[n+3])
		}
	}
	set, err = nmr.Read([]nmr.Source{
		source("hairpin.fasta", sequence), source("hairpin.aco", angles(h.residues, 10, true)), source("hairpin.upl", limits.String()),
	}, nmr.Options{})
	if err != nil {
		return nil, err
	}
	e, err := realize.Fold(ctx, set, realize.FoldOptions{Models: 1, Seed: seed})
	if err != nil || len(e.Frames) == 0 {
		return nil, errors.Join(err, ctx.Err(), errors.New("the hairpin was not built"))
	}
	h.Atoms, h.Points = e.Atoms, e.Frames[0]
	return h, nil
}

// typical holds the shifts in ppm, roughly as in proteins, of each heavy atom and of
// the hydrogens on it. An entry for a residue overrides the general one.
var typical = map[string][2]float64{
	"N": {120, 8.1}, "CA": {58, 4.1}, "CB": {31, 1.9}, "CG": {26, 1.5}, "CD": {29, 1.7}, "CE": {42, 2.9},
	"CG1": {22, 0.9}, "CG2": {19, 0.8}, "CD1": {24, 0.8}, "CD2": {24, 0.7}, "NE2": {112, 7.1},
	"ALA CB": {18, 1.4}, "ARG CD": {43, 3.1}, "ASP CB": {41, 2.7}, "GLN CG": {34, 2.4}, "GLU CG": {36, 2.3},
	"GLY N": {108, 8.1}, "GLY CA": {45, 3.9}, "ILE CB": {38, 1.8}, "ILE CG1": {28, 1.3}, "ILE CD1": {13, 0.7},
	"LEU CB": {42, 1.6}, "SER N": {116, 8.2}, "SER CB": {64, 3.9},
}

const (
	// The spread of shifts about the typical ones, and that of peaks about their
	// shifts, in ppm. Amides spread twice as far.
	protonSpread, heavySpread = 0.2, 1.5
	protonNoise, heavyNoise   = 0.003, 0.04
	// volumeNoise is the spread of the logarithm of a volume.
	volumeNoise = 0.25
	// A peak is seen up to this effective distance in Å.
	reach = 4.8
	// falseShare is the share of the peaks that come with an artefact in their strip.
	falseShare = 0.04
)

// resonance is a methyl group or a single hydrogen.
type resonance struct {
	at            []geom.Vec
	nucleus       string
	proton, heavy float64
}

// Measure returns the sequence, the shifts, a 15N and a 13C NOESY-HSQC without
// assignments, and the angles of the helices, as shifts would predict them.
func (h *Hairpin) Measure(seed uint64) (*nmr.Set, error) {
	rng := rand.New(rand.NewPCG(seed, 0))
	shifts, resonances := h.drawShifts(rng)
	sources := []nmr.Source{source("hairpin.fasta", sequence), source("helices", angles(h.residues, 25, false)), source("shifts.prot", shifts)}
	for _, list := range []struct{ nucleus, name string }{{"N", "n15"}, {"C", "c13"}} {
		var b strings.Builder
		b.WriteString("w1 w2 w3 Volume\n")
		for i, r := range resonances {
			for j, other := range resonances {
				sum := inverseSixth(r.at, other.at)
				if r.nucleus != list.nucleus || i == j || sum < math.Pow(reach, -6) {
					continue
				}
				peak := func(partner, sum float64) {
					fmt.Fprintf(&b, "%.3f %.2f %.3f %.0f\n", partner+protonNoise*rng.NormFloat64(), r.heavy+heavyNoise*rng.NormFloat64(),
						r.proton+protonNoise*rng.NormFloat64(), 1e8*sum*math.Exp(volumeNoise*rng.NormFloat64()))
				}
				if peak(other.proton, sum); rng.Float64() < falseShare {
					peak(0.5+8.5*rng.Float64(), math.Pow(reach, -6))
				}
			}
		}
		sources = append(sources, source(list.name+".list", b.String()))
	}
	return nmr.Read(sources, nmr.Options{})
}

func inverseSixth(a, b []geom.Vec) (sum float64) {
	for _, x := range a {
		for _, y := range b {
			sum += math.Pow(x.Sub(y).Norm(), -6)
		}
	}
	return sum
}

// drawShifts returns an XEASY shift list, and its hydrogens. Those that exchange
// with water have no shift.
func (h *Hairpin) drawShifts(rng *rand.Rand) (string, []resonance) {
	const bond = 1.2 // Å, beyond any to a hydrogen
	x := geom.Vecs(h.Points)
	var b strings.Builder
	var all []resonance
	for v, a := range h.Atoms {
		usual, known := typical[a.Residue+" "+a.Name]
		if !known {
			usual, known = typical[a.Name]
		}
		var bonded []int
		for u, other := range h.Atoms {
			if other.Element == "H" && x[u].Sub(x[v]).Norm() < bond {
				bonded = append(bonded, u)
			}
		}
		if !known || len(bonded) == 0 || a.Name == "N" && len(bonded) > 1 {
			continue
		}
		draw := func(mean, spread float64) float64 {
			if a.Element == "N" {
				spread *= 2
			}
			return mean + spread*rng.NormFloat64()
		}
		r := resonance{nucleus: a.Element, heavy: draw(usual[0], heavySpread)}
		fmt.Fprintf(&b, "%d %.2f 0 %s %d\n", v+1, r.heavy, a.Name, a.Seq)
		for k, u := range bonded {
			if k == 0 || len(bonded) < 3 {
				r.proton = draw(usual[1], protonSpread)
				all = append(all, r)
			}
			all[len(all)-1].at = append(all[len(all)-1].at, x[u])
			fmt.Fprintf(&b, "%d %.3f 0 %s %d\n", u+1, r.proton, h.Atoms[u].Name, a.Seq)
		}
	}
	return b.String(), all
}
