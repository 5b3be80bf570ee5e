package job

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/spf13/pflag"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/config"
	"github.com/ctop-pipeline/ctop-pipeline/order"
	"github.com/ctop-pipeline/ctop-pipeline/pdb"
	"github.com/ctop-pipeline/ctop-pipeline/realize/render"
)

// Settings holds everything that a flag, a variable or a config key can say
// about one job. A copy is independent of the original. Start from Defaults,
// and change it through Set or Flags, which check the values.
type Settings struct {
	Atoms, Chain, Residues string
	Frame                  int
	Ligands                bool
	Cutoff                 float64

	K            int
	Model, Rules string
	Strict       *bool // nil for the command's default
	Count        bool
	List         int

	Method    string
	Tolerance float64
	Solutions int
	MeasuredSettings

	Models       int
	FirstResidue *int
	Reference    string
	RestraintSettings
	PeakSettings

	Out    string
	Format []string // nil for the default formats
	Style  string

	Timeout time.Duration // zero for no limit
	Threads int
	Seed    uint64
}

// DefaultOut is the output folder when none is given.
const DefaultOut = "results"

// Limits that keep a mistyped number from exhausting the machine.
const maxK, maxModels, maxThreads = 1024, 1000, 4096

var (
	formats  = []string{"xyz", "pdb", "cif", "csv", "npy", "nef", "png", "svg", "html"}
	atomSets = []string{"all", "heavy", "backbone", "ca", "mainchain", "trace"}
	methods  = []string{"auto", "depth-first", "build-up"}
)

// SelectionKeys are the settings that make a graph from the inputs.
var SelectionKeys = []string{"atoms", "chain", "residues", "frame", "ligands", "cutoff", "first-residue", "link", "skip-list", "symmetry", "bounds-matrix", "keep", "noise", "noise-model", "outliers"}

// Defaults returns the settings of a job that is given none.
func Defaults() Settings {
	return Settings{
		Atoms: "all", Cutoff: usualCutoff, K: 3, Model: "auto", Method: "auto", Solutions: 1, Models: 20, Style: "auto", Seed: 1,
		MeasuredSettings: MeasuredSettings{Keep: 1, NoiseModel: noiseModels[0]},
	}
}

type definition struct {
	key   string
	value value
	help  string
}

// definitions is the one table of settings: flags, variables, config keys and
// the record in each result all come from it.
func (s *Settings) definitions() []definition {
	return slices.Concat(
		s.selectionDefinitions(),
		s.orderDefinitions(),
		s.realizeDefinitions(),
		s.measuredDefinitions(),
		s.foldDefinitions(),
		s.restraintDefinitions(),
		s.peakDefinitions(),
		s.outputDefinitions(),
	)
}

func (s *Settings) selectionDefinitions() []definition {
	return []definition{
		{"atoms", choice("set of atoms", &s.Atoms, atomSets), "atoms to use: all, heavy, backbone, ca; with nucleic acids, mainchain or trace"},
		{"chain", path("LIST", &s.Chain), "use only these chains, such as A,B"},
		{"residues", checked("LIST", &s.Residues, pdb.ParseRanges), "use only these residues, such as 1-40,55"},
		{"frame", whole(&s.Frame, 0, math.MaxInt), "use this model or frame of the input instead of the first"},
		{"ligands", boolean(&s.Ligands), "also use ligands and ions"},
		{"cutoff", lengthOrAuto(&s.Cutoff), "join atoms that lie at most this many Å apart; auto finds the least that fixes them all"},
	}
}

func (s *Settings) orderDefinitions() []definition {
	return []definition{
		{"k", whole(&s.K, 1, maxK), "dimension"},
		{"model", checked("NAME", &s.Model, order.ParseModel), "order search: auto, rank, vertex, combined, ip-vr, ip-cd or ip-relax"},
		{"rules", checked("LIST", &s.Rules, order.ParseRules), "structural rules of the order search, such as none or all,-symmetry"},
		{"strict", optional("bool", &s.Strict, ParseBool, strconv.FormatBool), "accept only a CTOP order (the default of order, but not of run)"},
		{"count", boolean(&s.Count), "count all orders"},
		{"list", wholeOrAll(&s.List, 0), "list this many orders"},
	}
}

func (s *Settings) realizeDefinitions() []definition {
	return []definition{
		{"method", choice("method", &s.Method, methods), "realization: auto, depth-first or build-up"},
		{"tolerance", length(&s.Tolerance, true), "largest distance error allowed (default: from the digits of the data)"},
		{"solutions", wholeOrAll(&s.Solutions, 1), "write this many solutions, as frames or models"},
	}
}

func (s *Settings) foldDefinitions() []definition {
	return []definition{
		{"models", whole(&s.Models, 1, maxModels), "restraints: size of the ensemble"},
		{"first-residue", optional("N", &s.FirstResidue, parseResidue, strconv.Itoa), "restraints: number of the first residue of the sequence"},
	}
}

func (s *Settings) outputDefinitions() []definition {
	return []definition{
		{"reference", file(&s.Reference), "structure or table of positions to compare the result with"},
		{"out", path("DIR", &s.Out), "folder for the files"},
		{"format", parsed("LIST", &s.Format, parseFormats, formatFormats), "files to write, of xyz,pdb,cif,csv,npy,nef,png,svg,html; or none"},
		{"style", checked("NAME", &s.Style, render.ParseStyle), "pictures: auto, ball-and-stick or trace"},

		{"timeout", parsed("TIME", &s.Timeout, parseTime, formatTime), "give up after this time, such as 30s or 5m (default: never)"},
		{"threads", whole(&s.Threads, 0, maxThreads), "threads to use (default: one for each processor)"},
		{"seed", parsed("N", &s.Seed, parseSeed, func(n uint64) string { return strconv.FormatUint(n, 10) }), "seed of every random choice"},
	}
}

// Keys returns the names of all settings.
func Keys() []string {
	var keys []string
	for _, d := range new(Settings).definitions() {
		keys = append(keys, d.key)
	}
	return keys
}

// NamesFile reports whether a setting names a file that the job reads.
func NamesFile(key string) bool { return slices.Contains(fileKeys(), key) }

var fileKeys = sync.OnceValue(func() (keys []string) {
	for _, d := range new(Settings).definitions() {
		if d.value.kind == fileKind {
			keys = append(keys, d.key)
		}
	}
	return keys
})

// Files yields the key and the path of each setting that names a file and is set.
func (s *Settings) Files() iter.Seq2[string, string] {
	return func(yield func(key, path string) bool) {
		for _, d := range s.definitions() {
			if d.value.kind == fileKind && d.value.String() != "" && !yield(d.key, d.value.String()) {
				return
			}
		}
	}
}

// WithFiles returns a copy of paths, followed by the files that the settings name.
func (s *Settings) WithFiles(paths ...string) []string {
	paths = slices.Clone(paths)
	for _, path := range s.Files() {
		paths = append(paths, path)
	}
	return paths
}

// Set changes one setting, given as it would be typed after its flag. The
// error for an unknown key suggests the right one.
func (s *Settings) Set(key, text string) error {
	for _, d := range s.definitions() {
		if d.key == key {
			if err := d.value.Set(text); err != nil {
				return fmt.Errorf("invalid value %q for %s: %w", text, key, err)
			}
			return nil
		}
	}
	return config.Unknown("key", key, Keys())
}

// SetFrom is like Set for a key of a config file. Paths count from the file's
// folder, and errors name its line.
func (s *Settings) SetFrom(f *config.File, key string, v config.Value) error {
	if !slices.Contains(Keys(), key) {
		return f.Errorf(key, "%v", config.Unknown("key", key, Keys()))
	}
	text, err := v.Text()
	if err != nil {
		return f.Errorf(key, "%s %v", key, err)
	}
	if key == "out" || NamesFile(key) {
		text = f.Resolve(text)
	}
	if err := s.Set(key, text); err != nil {
		return f.ValueErrorf(key, v.Scalar, "%v", err)
	}
	return nil
}

// Values returns the text of each setting that is not empty. Set takes them back.
func (s *Settings) Values() map[string]string {
	values := map[string]string{}
	for _, d := range s.definitions() {
		if text := d.value.String(); text != "" {
			values[d.key] = text
		}
	}
	return values
}

// Flags adds the named settings to a flag set, or all if none is named.
func (s *Settings) Flags(flags *pflag.FlagSet, keys ...string) {
	for _, d := range s.definitions() {
		if len(keys) > 0 && !slices.Contains(keys, d.key) {
			continue
		}
		short := ""
		if d.key == "k" || d.key == "out" {
			short = d.key[:1]
		}
		if d.value.kind == "LIST" {
			d.value = repeatable(d.value)
		}
		flag := flags.VarPF(d.value, d.key, short, d.help)
		if d.value.kind == "bool" {
			flag.NoOptDefVal = "true"
		}
	}
}

// Selection returns the atoms that the settings ask for.
func (s *Settings) Selection() (pdb.Selection, error) {
	set, err := pdb.ParseSet(s.Atoms)
	if err != nil {
		return pdb.Selection{}, err
	}
	ranges, err := pdb.ParseRanges(s.Residues)
	return pdb.Selection{Atoms: set, Chains: splitList(s.Chain), Residues: ranges, Model: s.Frame, Ligands: s.Ligands}, err
}

// OrderOptions returns the settings of the order search.
func (s *Settings) OrderOptions() (order.Options, error) {
	model, err := order.ParseModel(s.Model)
	if err != nil {
		return order.Options{}, err
	}
	rules, err := order.ParseRules(s.Rules)
	return order.Options{K: s.K, Model: model, Rules: rules, Seed: s.Seed, Threads: s.Threads}, err
}

// Choices returns the values of the settings that have a few, for completion.
func Choices() map[string][]string {
	return map[string][]string{
		"atoms": atomSets, "method": methods, "noise-model": noiseModels, "format": formats, "rules": order.RuleNames(),
		"model": {"auto", "rank", "vertex", "combined", "ip-vr", "ip-cd", "ip-relax"},
		"style": {"auto", "ball-and-stick", "trace"},
	}
}
