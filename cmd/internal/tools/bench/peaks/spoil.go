package main

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
)

// nef is a NEF file as lines, which is enough to spoil those of the data: each of
// their rows is one line without quotes.
type nef []string

// loop is a table of a nef. Its rows are the lines from first up to end.
type loop struct {
	columns    []string
	first, end int
}

// loops returns the tables of a category, such as "_nef_peak".
func (f nef) loops(category string) []loop {
	var all []loop
	for i := 0; i < len(f); i++ {
		var l loop
		for ; i < len(f) && strings.HasPrefix(strings.TrimSpace(f[i]), category+"."); i++ {
			l.columns = append(l.columns, strings.TrimSpace(f[i])[len(category)+1:])
		}
		if l.columns == nil {
			continue
		}
		for l.first = i; i < len(f) && strings.TrimSpace(f[i]) != "stop_"; {
			i++
		}
		l.end = i
		all = append(all, l)
	}
	return all
}

func (l loop) column(name string) int { return slices.Index(l.columns, name) }

func (f nef) rows(l loop) [][]string {
	var rows [][]string
	for _, line := range f[l.first:l.end] {
		if fields := strings.Fields(line); len(fields) > 0 {
			rows = append(rows, fields)
		}
	}
	return rows
}

// edit returns the file with the rows of each table of a category replaced.
func (f nef) edit(category string, change func(k int, l loop, rows [][]string) [][]string) nef {
	out := slices.Clone(f)
	for k, l := range slices.Backward(f.loops(category)) {
		var lines []string
		for _, row := range change(k, l, f.rows(l)) {
			lines = append(lines, strings.Join(row, " "))
		}
		out = slices.Replace(out, l.first, l.end, lines...)
	}
	return out
}

func (f nef) withoutShifts(share float64, rng *rand.Rand) nef {
	return f.edit("_nef_chemical_shift", func(_ int, _ loop, rows [][]string) [][]string {
		return slices.DeleteFunc(rows, func([]string) bool { return rng.Float64() < share })
	})
}

// withNoise adds false peaks, and then scatters all positions: hydrogens by so many
// ppm, and heavy atoms by ten times that. A false peak is of the hardest kind. It
// lies in the strip of one true peak, at the other hydrogen shift of a second, and
// has the volume of a third.
func (f nef) withNoise(scatter, falseShare float64, rng *rand.Rand) nef {
	dimensions, transfers := f.loops("_nef_spectrum_dimension"), f.loops("_nef_spectrum_dimension_transfer")
	return f.edit("_nef_peak", func(k int, l loop, rows [][]string) [][]string {
		var bonded []string
		for _, t := range f.rows(transfers[k]) {
			if t[2] == "onebond" {
				bonded = append(bonded, t[:2]...)
			}
		}
		dims, n := f.rows(dimensions[k]), len(rows)
		for i := range int(falseShare * float64(n)) {
			row, other, third := slices.Clone(rows[rng.IntN(n)]), rows[rng.IntN(n)], rows[rng.IntN(n)]
			for _, d := range dims {
				if at := l.column("position_" + d[0]); !slices.Contains(bonded, d[0]) {
					row[at] = other[at]
				}
			}
			for _, at := range []int{l.column("volume"), l.column("height")} {
				row[at] = third[at]
			}
			row[l.column("index")], row[l.column("peak_id")] = strconv.Itoa(n+i+1), strconv.Itoa(1_000_000+i)
			rows = append(rows, row)
		}
		for _, d := range dims {
			at, width := l.column("position_"+d[0]), scatter
			if d[dimensions[k].column("axis_code")] != "1H" {
				width *= 10
			}
			for _, row := range rows {
				if x, err := strconv.ParseFloat(row[at], 64); err == nil {
					row[at] = strconv.FormatFloat(x+width*rng.NormFloat64(), 'f', 3, 64)
				}
			}
		}
		return rows
	})
}

// withPeaksOf replaces the spectra, which end the file, by those of another.
func (f nef) withPeaksOf(other nef) nef {
	spectrum := func(line string) bool { return strings.HasPrefix(strings.TrimSpace(line), "save_nef_nmr_spectrum") }
	return slices.DeleteFunc(slices.Concat(f[:slices.IndexFunc(f, spectrum)], other[slices.IndexFunc(other, spectrum):]),
		func(line string) bool { return strings.Contains(line, "_nef_nmr_spectrum.chemical_shift_list") })
}

// withShiftedSequence gives each shift to the next residue. Those that it has no atom
// for are dropped, since the reader would notice them.
func (f nef) withShiftedSequence() nef {
	sequence := f.loops("_nef_sequence")[0]
	next := map[string][]string{}
	residues, number, name := f.rows(sequence), sequence.column("sequence_code"), sequence.column("residue_name")
	for i, r := range residues[1:] {
		next[residues[i][number]] = r
	}
	return f.edit("_nef_chemical_shift", func(_ int, l loop, rows [][]string) [][]string {
		known := map[[2]string]bool{}
		for _, row := range rows {
			known[[2]string{row[l.column("residue_name")], row[l.column("atom_name")]}] = true
		}
		return slices.DeleteFunc(rows, func(row []string) bool {
			r := next[row[l.column("sequence_code")]]
			if r != nil {
				row[l.column("sequence_code")], row[l.column("residue_name")] = r[number], r[name]
			}
			return r == nil || !known[[2]string{r[name], row[l.column("atom_name")]}]
		})
	})
}
