package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/tools/bench/benchkit"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
	"github.com/ctop-pipeline/ctop-pipeline/pdb/nmr"
)

// entry is one row of SETS.tsv, by column name: one protein in one format.
type entry map[string]string

func readEntries(folder string) ([]entry, error) {
	text, err := os.ReadFile(benchkit.Data(folder, "SETS.tsv"))
	if err != nil {
		return nil, err
	}
	lines := strings.Split(strings.TrimRight(string(text), "\n"), "\n")
	columns := strings.Split(lines[0], "\t")
	var entries []entry
	for _, line := range lines[1:] {
		e := entry{}
		for k, cell := range strings.SplitN(line, "\t", len(columns)) {
			e[columns[k]] = cell
		}
		entries = append(entries, e)
	}
	return entries, nil
}

// firstOfEach keeps the first format of each protein.
func firstOfEach(entries []entry) []entry {
	return slices.CompactFunc(slices.Clone(entries), func(a, b entry) bool { return a["set"] == b["set"] })
}

// paths lists the inputs. Formats that hold no sequence get the one in the
// protein's folder, and CYANA's upper limits get their lower ones.
func (e entry) paths() (paths []string) {
	in := func(name string) string { return benchkit.Data("nmr", e["set"], name) }
	for _, name := range strings.Fields(e["restraint_files"]) {
		paths = append(paths, in(name))
	}
	switch stem := strings.TrimSuffix(paths[0], filepath.Ext(paths[0])); filepath.Ext(paths[0]) {
	case ".upl":
		paths = append(paths, stem+".seq", stem+".lol")
	case ".tbl", ".mr":
		paths = append(paths, in(e["set"]+".fasta"))
	}
	return paths
}

// load reads the restraints and the reference.
func (e entry) load() (*nmr.Set, *pdb.Structure, error) {
	set, err := nmr.ReadFiles(e.paths(), nmr.Options{})
	if err != nil {
		return nil, nil, err
	}
	ref, err := pdb.ReadFile(benchkit.Data("nmr", e["set"], e["reference"]), pdb.Selection{AllModels: true})
	return set, ref, err
}

// ordered returns a test for the residue numbers that SETS.tsv calls well ordered.
func (e entry) ordered() (func(seq int) bool, error) {
	list := e["ordered_range"]
	if list == "NA" {
		list = e["seq_range"]
	}
	ranges, err := pdb.ParseRanges(list)
	if err != nil {
		return nil, fmt.Errorf("SETS.tsv: %s: %w", e["set"], err)
	}
	return func(seq int) bool {
		return slices.ContainsFunc(ranges, func(r pdb.Range) bool { return r.First <= seq && seq <= r.Last })
	}, nil
}
