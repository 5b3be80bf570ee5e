// Package input loads any file that the commands take, and tells its kind from
// its content.
package input

import (
	"time"

	"github.com/ctop-pipeline/ctop-pipeline/graph"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/sniff"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
)

// Kind is what a file holds.
type Kind uint8

// The kinds of input.
const (
	Structure   Kind = iota // PDB, mmCIF or XYZ
	Distances               // a list or matrix of distances, or an .mdf file that names one
	Graph                   // edges without distances
	Coordinates             // a table of points in any dimension
	Restraints              // a sequence or restraints, which package nmr reads from Text
)

// String returns the kind as a noun with its article, for messages.
func (k Kind) String() string {
	return [...]string{"a structure", "a list of distances", "a graph without distances", "a table of coordinates", "a sequence or restraint file"}[k]
}

// Input is a loaded file. Its kind says which fields are set.
type Input struct {
	Kind Kind
	// Text is the decoded file. It is as large as that, so drop it when done.
	Text *textio.Text

	Structure *pdb.Structure // for Structure
	File      *graph.File    // for Distances and Graph
	Points    graph.Points   // for Coordinates

	// Labels holds the ids of the vertices or points. It is nil for a Structure.
	Labels []string
	// Atoms holds the atoms of a Structure, or those that a list of distances
	// names. Otherwise it is nil.
	Atoms []pdb.Atom
	// Notes holds all notes on the file, including those of Structure and File.
	Notes []string

	// These are set by an .mdf file, and zero otherwise. DataPath is the list
	// of distances that it names.
	DataPath  string
	Tolerance float64
	Timeout   time.Duration
}

// Load reads the file at path, or standard input if that is "-". The selection
// applies to structures alone.
func Load(path string, sel pdb.Selection) (*Input, error) {
	t, err := textio.Load(path)
	if err != nil {
		return nil, err
	}
	return Parse(t, sel)
}

// Parse is like Load for a text that is already read.
func Parse(t *textio.Text, sel pdb.Selection) (*Input, error) {
	in := &Input{Text: t}
	format := sniff.Detect(t)
	err := format.Refuse(t)
	if err != nil {
		return nil, err
	}
	switch format.Family {
	case sniff.Settings:
		err = in.readMDF()
	case sniff.NMR:
		in.Kind = Restraints
	case sniff.Structure:
		if in.Structure, err = pdb.Read(t.Reader(), t.Name, sel); err == nil {
			in.Kind, in.Atoms, in.Notes = Structure, in.Structure.Atoms, in.Structure.Notes
		}
	case sniff.Points:
		in.Kind = Coordinates
		in.Labels, in.Points, err = graph.ReadCSV(t.Reader(), t.Name)
	case sniff.Graph:
		err = in.setFile(graph.Read(t.Reader(), t.Name))
	}
	if err != nil {
		return nil, err
	}
	return in, nil
}

func (in *Input) setFile(f *graph.File, err error) error {
	if err != nil {
		return err
	}
	in.Kind, in.File, in.Labels, in.Atoms = Graph, f, f.Labels, atomsOf(f.Names)
	if f.Graph.Weighted() {
		in.Kind = Distances
	}
	in.Notes = append(in.Notes, f.Notes...)
	return nil
}
