package batch

import (
	"fmt"
	"math/big"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/job"
)

// Row is one job in the summary. Its JSON form is stored: keys may be added, but
// never changed.
type Row struct {
	Name string `json:"name"`
	// Status is "solved", "fitted", "infeasible" or "unknown" for a finished job, and
	// otherwise "failed", "interrupted" or "pending".
	Status  string `json:"status"`
	Reason  string `json:"reason"`
	Command string `json:"command"`

	Vertices  int      `json:"vertices,omitempty"`
	Edges     int      `json:"edges,omitempty"`
	Parts     int      `json:"parts,omitempty"`
	Cutoff    float64  `json:"cutoff,omitempty"`
	Loose     int      `json:"loose_vertices,omitempty"`
	Kind      string   `json:"kind,omitempty"`
	Count     *big.Int `json:"count,omitempty"`
	Solutions string   `json:"solutions,omitempty"`
	Bound     string   `json:"solutions_bound,omitempty"`
	MaxError  *float64 `json:"max_error,omitempty"`
	MeanError *float64 `json:"mean_error,omitempty"`
	RMSD      *float64 `json:"rmsd,omitempty"`
	Seconds   float64  `json:"seconds"`

	// RMSError to Found are those of a fit. Outliers counts them.
	RMSError *float64 `json:"rms_error,omitempty"`
	Outliers int      `json:"outliers,omitempty"`
	Noise    float64  `json:"noise,omitempty"`
	Planted  int      `json:"planted_outliers,omitempty"`
	Found    *int     `json:"planted_found,omitempty"`

	// AssignedShare and DP are those of a peak assignment.
	AssignedShare *float64 `json:"assigned_share,omitempty"`
	DP            *float64 `json:"dp,omitempty"`

	// Folder counts from the output folder, and Files from Folder.
	Folder   string            `json:"folder"`
	Files    []string          `json:"files"`
	Inputs   []job.Source      `json:"inputs"`
	Version  string            `json:"version"`
	Seed     uint64            `json:"seed"`
	Settings map[string]string `json:"settings"`
}

func newRow(r *record, folder string) Row {
	row := Row{
		Name: r.Name, Status: r.Status, Reason: r.Reason, Command: r.Command,
		Vertices: r.Vertices, Edges: r.Edges, Parts: r.Parts, Cutoff: r.Cutoff, Loose: len(r.Loose), Kind: r.Kind,
		Count: r.Count, Solutions: r.Solutions, Bound: r.Bound,
		MaxError: r.MaxError, MeanError: r.MeanError, RMSD: r.RMSD, Seconds: r.Seconds.Total,
		RMSError: r.RMSError, Outliers: len(r.Outliers), Noise: r.Noise, Planted: r.Planted, Found: r.Found,
		Folder: folder, Files: r.Files, Inputs: r.Inputs, Version: r.Version, Seed: r.Seed, Settings: r.Settings,
	}
	if a := r.Assignment; a != nil {
		row.AssignedShare, row.DP = &a.AssignedShare, &a.DP
	}
	return row
}

// Finished reports whether the job has a result.
func (r *Row) Finished() bool { return isFinished(r.Status) }

// link returns the job's page or else its record, or "" if it has no result.
func (r *Row) link() string {
	if !r.Finished() {
		return ""
	}
	if i := slices.IndexFunc(r.Files, func(name string) bool { return path.Ext(name) == ".html" }); i >= 0 {
		return path.Join(r.Folder, r.Files[i])
	}
	return path.Join(r.Folder, recordFile)
}

// column is one column of summary.csv and, unless it is a detail, of the page.
type column struct {
	name   string
	detail bool
	// cell gives numbers that many significant digits, or all for -1.
	cell func(r *Row, digits int) string
}

// peakColumns counts the last of the columns, which a summary keeps only if one of
// its jobs assigned peaks. The plan cannot tell, since that lies in the inputs.
const peakColumns = 2

// columns returns the columns after name and status, with one for each swept
// setting that has none anyway.
func (p *Plan) columns() []column {
	text := func(name string, detail bool, get func(*Row) string) column {
		return column{name, detail, func(r *Row, _ int) string { return get(r) }}
	}
	number := func(name string, detail bool, get func(*Row) *float64) column {
		return column{name, detail, func(r *Row, digits int) string {
			if x := get(r); x != nil && r.Finished() {
				return strconv.FormatFloat(*x, 'g', digits, 64)
			}
			return ""
		}}
	}
	whole := func(name string, get func(*Row) int) column {
		return text(name, false, func(r *Row) string {
			if r.Vertices == 0 {
				return ""
			}
			return strconv.Itoa(get(r))
		})
	}
	swept := map[string]bool{}
	for _, e := range p.entries {
		for _, a := range e.axes {
			swept[a.key] = true
		}
	}
	setting := func(name, key string) column {
		return text(name, !swept[key], func(r *Row) string { return r.Settings[key] })
	}
	columns := []column{
		text("command", true, func(r *Row) string { return r.Command }),
		text("input", true, func(r *Row) string { return r.Inputs[0].Path }),
		setting("cutoff", "cutoff"), setting("k", "k"), setting("model", "model"), setting("seed", "seed"),
		whole("vertices", func(r *Row) int { return r.Vertices }),
		whole("edges", func(r *Row) int { return r.Edges }),
		text("kind", false, func(r *Row) string { return r.Kind }),
		text("count", false, func(r *Row) string {
			if r.Count == nil {
				return ""
			}
			return shorten(r.Count.String())
		}),
		text("solutions", true, func(r *Row) string { return shorten(r.Solutions) }),
		text("solutions_bound", true, func(r *Row) string { return r.Bound }),
		text("loose_vertices", false, func(r *Row) string {
			if r.MaxError == nil {
				return ""
			}
			return strconv.Itoa(r.Loose)
		}),
		number("max_error", false, func(r *Row) *float64 { return r.MaxError }),
		number("mean_error", true, func(r *Row) *float64 { return r.MeanError }),
		number("rmsd", false, func(r *Row) *float64 { return r.RMSD }),
		number("seconds", false, func(r *Row) *float64 { return &r.Seconds }),
		text("reason", false, func(r *Row) string { return r.Reason }),
		text("folder", true, func(r *Row) string { return r.Folder }),
		text("version", true, func(r *Row) string { return r.Version }),
		text("sha256", true, func(r *Row) string { return r.Inputs[0].SHA256 }),
	}
	if swept["fit"] || slices.ContainsFunc(p.entries, func(e *entry) bool { return e.settings.Fits() }) {
		count := func(name string, get func(*Row) *int) column {
			return text(name, false, func(r *Row) string {
				if n := get(r); n != nil && r.RMSError != nil {
					return strconv.Itoa(*n)
				}
				return ""
			})
		}
		columns = append(columns,
			number("rms_error", false, func(r *Row) *float64 { return r.RMSError }),
			count("outliers_named", func(r *Row) *int { return &r.Outliers }),
			count("planted_outliers", func(r *Row) *int {
				if r.Found == nil {
					return nil
				}
				return &r.Planted
			}),
			count("planted_found", func(r *Row) *int { return r.Found }),
		)
	}
	if p.choosesCutoff() {
		columns = append(columns, number("cutoff_used", false, func(r *Row) *float64 {
			if r.Cutoff == 0 {
				return nil
			}
			return &r.Cutoff
		}))
	}
	for _, key := range job.Keys() {
		if !swept[key] || slices.Contains([]string{"cutoff", "k", "model", "seed"}, key) {
			continue
		}
		name := strings.ReplaceAll(key, "-", "_")
		if slices.ContainsFunc(columns, func(c column) bool { return c.name == name }) {
			name += "_setting"
		}
		columns = append(columns, setting(name, key))
	}
	return append(columns,
		number("assigned_share", false, func(r *Row) *float64 { return r.AssignedShare }),
		number("dp", false, func(r *Row) *float64 { return r.DP }),
	)
}

// shorten keeps a whole number of any length within a cell.
func shorten(digits string) string {
	if len(digits) <= 40 {
		return digits
	}
	return fmt.Sprintf("%s.%se+%d", digits[:1], digits[1:15], len(digits)-1)
}

// choosesCutoff reports whether some job has the cutoff "auto".
func (p *Plan) choosesCutoff() bool {
	isAuto := func(text string) bool { return strings.EqualFold(text, "auto") }
	return slices.ContainsFunc(p.entries, func(e *entry) bool {
		return isAuto(e.settings.Values()["cutoff"]) ||
			slices.ContainsFunc(e.axes, func(a axis) bool { return a.key == "cutoff" && slices.ContainsFunc(a.values, isAuto) })
	})
}
