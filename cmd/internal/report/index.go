package report

import (
	"encoding/json"
	"io"
	"iter"
)

// Index is the page of a batch.
type Index struct {
	Title   string
	Facts   []Fact
	Files   []string // paths relative to the page
	Columns []string // after the job's name and status
	Rows    iter.Seq[Row]
}

// Row is one job of a batch.
type Row struct {
	Name   string
	Link   string   // path of the job's page relative to the index, or ""
	Status string   // "solved", "fitted", "infeasible", "unknown", "failed" or any other word
	Cells  []string // one for each column; numbers sort by value
}

const maxCellRunes = 500

// WriteIndex writes a table that can be sorted and filtered. It goes through
// the rows once, in constant memory. The browser holds them as data and shows
// some hundreds at a time.
func WriteIndex(w io.Writer, x Index) error {
	d := newDocument(x.Title)
	d.printf("<header><h1>%s</h1></header>\n", x.Title)
	d.facts("facts", x.Facts)
	d.files(x.Files)
	d.printf(`<section id="jobs"><noscript><p>The table needs JavaScript.</p></noscript>
<div class="bar"><input id="filter" type="search" placeholder="Filter" aria-label="Filter the jobs"><span id="statuses"></span>
<span class="pager"><span id="range" aria-live="polite"></span><button id="previous">Previous</button><button id="next">Next</button></span></div>
<div class="scroll"><table><thead><tr>`)
	for _, name := range append([]string{"name", "status"}, x.Columns...) {
		d.printf("<th><button>%s</button></th>", name)
	}
	d.printf("</tr></thead><tbody></tbody></table></div></section>\n" + `<script id="rows" type="application/json">[`)
	if x.Rows != nil {
		encoder := json.NewEncoder(&d.buf) // it escapes <, > and &
		var separator markup
		for row := range x.Rows {
			fields := make([]string, 3+len(x.Columns))
			fields[0], fields[1] = row.Name, row.Status
			copy(fields[2:], head(row.Cells, len(x.Columns)))
			for i, field := range fields {
				fields[i] = plain(field, maxCellRunes)
			}
			fields[len(fields)-1] = link(row.Link)
			d.printf(separator)
			separator = ","
			if err := encoder.Encode(fields); err != nil {
				return err
			}
			if d.buf.Len() > 1<<16 {
				if err := d.flush(w); err != nil {
					return err
				}
			}
		}
	}
	d.printf("]</script>\n")
	d.end(indexScript)
	return d.flush(w)
}
