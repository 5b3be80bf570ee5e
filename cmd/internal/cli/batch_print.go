package cli

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/batch"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

// listedJobs is how many jobs the terminal is told of, except in a dry run.
const listedJobs = 30

func (a *app) printBatch(config string, plan *batch.Plan, s *batch.Summary, call batchCall, shard batch.Shard) error {
	if a.json {
		return s.WriteJSON(a.stdout)
	}
	if a.quiet && !call.dryRun {
		if s.Counts.Failed > 0 {
			fmt.Fprintf(a.stderr, "%s: %d of %s failed\n", program, s.Counts.Failed, textio.Count(s.Counts.Jobs, "job"))
			printJobs(a.stderr, s, listedJobs, func(r *batch.Row) bool { return r.Status == "failed" }, outcomeOf)
		}
		return nil
	}
	out := bufio.NewWriter(a.stdout)
	if shard.Count > 0 {
		config += ", shard " + shard.String()
	}
	c := s.Counts
	head := fmt.Sprintf("%s: %s", printable(config), textio.Count(c.Jobs, "job"))
	switch {
	case call.dryRun:
		fmt.Fprintf(out, "%s, %d to run, into %s\n", head, c.Jobs-s.Skipped, printable(plan.Out))
		printJobs(out, s, c.Jobs, func(*batch.Row) bool { return true }, intentOf)
	case c.Jobs == 0:
		fmt.Fprintln(out, head)
	default:
		fmt.Fprintf(out, "%s: %v\n", head, c)
		printJobs(out, s, listedJobs, func(r *batch.Row) bool {
			// In a long batch, failures get the room first.
			return c.Jobs <= listedJobs || r.Status == "failed" || r.Status != "solved" && r.Status != "fitted" && r.Status != "pending" && c.Jobs-c.Solved-c.Fitted-c.Pending <= listedJobs
		}, outcomeOf)
		if s.Skipped > 0 && !call.merge {
			fmt.Fprintf(out, "Skipped %s that had finished before.\n", textio.Count(s.Skipped, "job"))
		}
		if left := c.Pending + c.Interrupted; left > 0 {
			fmt.Fprintf(out, "Not finished: %s. Run the batch again to go on.\n", textio.Count(left, "job"))
		}
	}
	printNotes(out, plan.Notes)
	if len(s.Files) > 0 {
		printParagraph(out, "Summary: "+strings.Join(s.Files, ", "))
	} else if shard.Count > 1 && !call.dryRun {
		fmt.Fprintln(out, "When all shards have ended, --merge writes the summary.")
	}
	return out.Flush()
}

func printNotes(w io.Writer, notes []string) {
	for _, note := range notes {
		printParagraph(w, "Note: "+note)
	}
}

// printJobs prints a line for each wanted job, up to a number.
func printJobs(w io.Writer, s *batch.Summary, most int, wanted func(*batch.Row) bool, describe func(*batch.Row) (status, detail string)) {
	const widest = 48
	n, width, statusWidth := 0, 0, 0
	for row := range s.Rows() {
		if wanted(row) {
			if n++; n <= most {
				status, _ := describe(row)
				width, statusWidth = max(width, min(utf8.RuneCountInString(row.Name), widest)), max(statusWidth, len(status))
			}
		}
	}
	left := min(n, most)
	for row := range s.Rows() {
		if left == 0 {
			break
		}
		if wanted(row) {
			status, detail := describe(row)
			line := fmt.Sprintf("  %-*s  %-*s  %s", width, row.Name, statusWidth, status, detail)
			printParagraph(w, strings.ReplaceAll(line, "\n", " "))
			left--
		}
	}
	if n > most {
		fmt.Fprintf(w, "  and %d more\n", n-most)
	}
}

func outcomeOf(r *batch.Row) (status, detail string) {
	if r.Status != "solved" && r.Status != "fitted" {
		return r.Status, r.Reason
	}
	facts := []string{"order: " + cmp.Or(r.Kind, "none")}
	if r.RMSError != nil {
		facts = []string{fmt.Sprintf("rms error %.2g", *r.RMSError), textio.Count(r.Outliers, "outlier")}
	}
	if r.Count != nil && r.Count.IsInt64() {
		facts = append(facts, r.Count.String()+" in all")
	}
	if r.MaxError != nil {
		facts = append(facts, fmt.Sprintf("largest error %.2g", *r.MaxError))
	}
	if r.Loose > 0 {
		facts = append(facts, fmt.Sprintf("%d of %d not fixed", r.Loose, r.Vertices))
	}
	if r.RMSD != nil {
		facts = append(facts, fmt.Sprintf("RMSD %.2g", *r.RMSD))
	}
	return r.Status, strings.Join(append(facts, seconds(r.Seconds)), ", ")
}

// intentOf says what a real run would do with a job.
func intentOf(r *batch.Row) (status, detail string) {
	paths := make([]string, len(r.Inputs))
	for i, in := range r.Inputs {
		paths[i] = in.Path
	}
	detail = strings.Join(paths, " ")
	switch {
	case r.Finished():
		return "skip", detail + " (" + r.Status + ")"
	case r.Status == "failed":
		return "failed", r.Reason
	}
	return r.Command, detail + " (" + r.Reason + ")"
}

func printSubmission(w io.Writer, plan *batch.Plan, s *batch.Submission, dryRun bool) {
	size := fmt.Sprintf("%s in %s", textio.Count(s.Jobs, "job"), textio.Count(s.Tasks, "task"))
	switch {
	case s.Tasks == 0:
		fmt.Fprintf(w, "Nothing to submit: every job is finished (%d of %d). --force runs them again.\n", s.Jobs, s.Jobs)
	case dryRun:
		fmt.Fprintf(w, "Would submit %s:\n", size)
		for _, step := range []batch.Step{s.Array, s.Merge} {
			printParagraph(w, fmt.Sprintf("\n%v\n\n%s", step, strings.TrimSpace(step.Script)))
		}
	default:
		where := ""
		if s.Array.Cluster != "" {
			where = " on cluster " + printable(s.Array.Cluster)
		}
		fmt.Fprintf(w, "Submitted %s as Slurm array %s%s.\n", size, s.Array.ID, where)
		printParagraph(w, fmt.Sprintf("Job %s then writes the summary in %s. The logs are in %s.", s.Merge.ID, plan.Out, s.Folder))
	}
	printNotes(w, s.Notes)
}
