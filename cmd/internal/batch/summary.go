package batch

import (
	"bufio"
	"bytes"
	"compress/flate"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/atomicfile"
	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/job"
	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/report"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

// Counts holds the number of jobs with each status.
type Counts struct {
	Jobs        int `json:"jobs"`
	Solved      int `json:"solved"`
	Fitted      int `json:"fitted,omitempty"`
	Infeasible  int `json:"infeasible"`
	Unknown     int `json:"unknown"`
	Failed      int `json:"failed"`
	Interrupted int `json:"interrupted"`
	Pending     int `json:"pending"`
}

type tally struct {
	status string
	n      *int
}

func (c *Counts) tallies() []tally {
	return []tally{
		{solved, &c.Solved}, {fitted, &c.Fitted}, {infeasible, &c.Infeasible}, {unknown, &c.Unknown},
		{failed, &c.Failed}, {interrupted, &c.Interrupted}, {pending, &c.Pending},
	}
}

func (c Counts) finished() int { return c.Solved + c.Fitted + c.Infeasible + c.Unknown }

// String lists the statuses that occur, such as "3 solved, 1 failed".
func (c Counts) String() string {
	var parts []string
	for _, t := range c.tallies() {
		if *t.n > 0 {
			parts = append(parts, fmt.Sprintf("%d %s", *t.n, t.status))
		}
	}
	return strings.Join(parts, ", ")
}

// Status returns the worst status of a job, taking one that has not finished as
// "unknown".
func (c Counts) Status() string {
	switch {
	case c.Failed > 0:
		return failed
	case c.Unknown+c.Interrupted+c.Pending > 0:
		return unknown
	case c.Infeasible > 0:
		return infeasible
	case c.Fitted > 0:
		return fitted
	}
	return solved
}

// Summary is the state of the jobs of a batch, or of one shard.
type Summary struct {
	Counts Counts
	// Skipped counts the jobs that were finished before this call.
	Skipped int
	// Files lists the summary files that were written.
	Files []string

	plan    *Plan
	dry     bool // nothing was run or written
	columns []column
	used    []bool // for each column, whether a row has something in it
	// packed holds the rows as compressed lines of JSON. They are much alike, so
	// each takes some tens of bytes, and a full disk cannot lose them.
	packed bytes.Buffer
}

// summarize looks at each job once, so that all forms of the summary agree.
func (p *Plan) summarize(look func(i int, t *task) *record) *Summary {
	s := &Summary{plan: p, columns: p.columns()}
	s.used = make([]bool, len(s.columns))
	// Neither can fail: the level is valid, and rows hold only what JSON held.
	packer, _ := flate.NewWriter(&s.packed, flate.BestSpeed)
	e, out := encoder(packer), absolute(p.Out)
	for i, t := range p.selected() {
		folder := folderName(t.name)
		if t.settings.Out != p.Out {
			folder = relative(out, t.folder())
		}
		row := newRow(look(i, t), folder)
		_ = e.Encode(row)
		s.Counts.Jobs++
		for _, t := range s.Counts.tallies() {
			if t.status == row.Status {
				*t.n++
			}
		}
		for j, c := range s.columns {
			s.used[j] = s.used[j] || c.cell(&row, 1) != ""
		}
	}
	_ = packer.Close()
	if n := len(s.columns) - peakColumns; !s.used[n] {
		s.columns, s.used = s.columns[:n], s.used[:n]
	}
	return s
}

// Rows yields the jobs in the order of the config.
func (s *Summary) Rows() iter.Seq[*Row] {
	return func(yield func(*Row) bool) {
		d := json.NewDecoder(flate.NewReader(bytes.NewReader(s.packed.Bytes())))
		for {
			row := new(Row)
			if d.Decode(row) != nil || !yield(row) {
				return
			}
		}
	}
}

// head is summary.json without its jobs.
type head struct {
	FormatVersion int      `json:"format_version"`
	Version       string   `json:"version"`
	Config        string   `json:"config"`
	Status        string   `json:"status"`
	Counts        Counts   `json:"counts"`
	Notes         []string `json:"notes,omitempty"`
	*call
}

// call is what WriteJSON adds: it differs between calls with the same results.
type call struct {
	Out     string   `json:"out"`
	Shard   string   `json:"shard,omitempty"`
	DryRun  bool     `json:"dry_run,omitempty"`
	Skipped int      `json:"skipped"`
	Files   []string `json:"files"`
}

// WriteJSON writes the object of summary.json on one line, with the facts of
// this call added.
func (s *Summary) WriteJSON(w io.Writer) error {
	return s.writeJSON(w, "", &call{s.plan.Out, s.plan.opt.Shard.String(), s.dry, s.Skipped, append([]string{}, s.Files...)})
}

func (s *Summary) writeJSON(w io.Writer, newline string, c *call) error {
	h := head{formatVersion, job.Version(), filepath.Base(s.plan.file.Name()), s.Counts.Status(), s.Counts, nil, c}
	if c != nil {
		h.Notes = s.plan.Notes
	}
	var line bytes.Buffer
	out, e := bufio.NewWriter(w), encoder(&line)
	if err := e.Encode(h); err != nil {
		return err
	}
	out.Write(bytes.TrimSuffix(line.Bytes(), []byte("}\n")))
	out.WriteString(`,"jobs":[`)
	separator := newline
	for row := range s.Rows() {
		line.Reset()
		if err := e.Encode(row); err != nil {
			return err
		}
		out.WriteString(separator)
		out.Write(bytes.TrimSpace(line.Bytes()))
		separator = "," + newline
	}
	out.WriteString(newline + "]}\n")
	return out.Flush()
}

func (s *Summary) writeCSV(w io.Writer) error {
	out := bufio.NewWriter(w)
	out.WriteString("name,status")
	for _, c := range s.columns {
		out.WriteString("," + c.name)
	}
	out.WriteByte('\n')
	for row := range s.Rows() {
		out.WriteString(textio.Cell(row.Name) + "," + row.Status)
		for _, c := range s.columns {
			out.WriteString("," + textio.Cell(c.cell(row, -1)))
		}
		out.WriteByte('\n')
	}
	return out.Flush()
}

func (s *Summary) writeIndex(w io.Writer) error {
	var shown []column
	index := report.Index{
		Title: filepath.Base(s.plan.file.Name()), Files: []string{csvFile, jsonFile},
		Facts: []report.Fact{{Name: "jobs", Value: strconv.Itoa(s.Counts.Jobs)}},
	}
	for _, t := range s.Counts.tallies() {
		if *t.n > 0 {
			index.Facts = append(index.Facts, report.Fact{Name: t.status, Value: strconv.Itoa(*t.n)})
		}
	}
	for j, c := range s.columns {
		if s.used[j] && !c.detail {
			shown, index.Columns = append(shown, c), append(index.Columns, strings.ReplaceAll(c.name, "_", " "))
		}
	}
	index.Rows = func(yield func(report.Row) bool) {
		for row := range s.Rows() {
			cells := make([]string, len(shown))
			for j, c := range shown {
				cells[j] = c.cell(row, 3)
			}
			if !yield(report.Row{Name: row.Name, Link: row.link(), Status: row.Status, Cells: cells}) {
				return
			}
		}
	}
	return report.WriteIndex(w, index)
}

// write stores the three forms of the summary, all or none.
func (s *Summary) write() error {
	set := atomicfile.Set{Durable: true}
	defer set.Discard()
	var files []string
	for _, form := range []struct {
		name  string
		write func(io.Writer) error
	}{
		{csvFile, s.writeCSV},
		{jsonFile, func(w io.Writer) error { return s.writeJSON(w, "\n", nil) }},
		{indexFile, s.writeIndex},
	} {
		path := filepath.Join(s.plan.Out, form.name)
		if err := set.Add(path, form.write); err != nil {
			return err
		}
		files = append(files, path)
	}
	if err := set.Commit(); err != nil {
		return err
	}
	s.Files = files
	return nil
}
