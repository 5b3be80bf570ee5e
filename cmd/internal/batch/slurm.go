package batch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/job"
	"github.com/ctop-pipeline/ctop-pipeline/internal/text/textio"
)

// usualTasks bounds an array whose size the config does not give. It lies
// within Slurm's default limit.
const usualTasks = 1000

// Submission is a batch as Slurm gets it: an array with a task for each shard,
// and a step that merges the summary when all have ended, however they end.
type Submission struct {
	FormatVersion int `json:"format_version"`
	Jobs          int `json:"jobs"`
	// Tasks is zero if every job is finished, so that nothing is submitted.
	Tasks int `json:"tasks"`
	// Folder holds the scripts and the logs.
	Folder string   `json:"folder"`
	Array  Step     `json:"array"`
	Merge  Step     `json:"merge"`
	Notes  []string `json:"notes,omitempty"`

	plan *Plan
	// temporary is the path of a program that the nodes need a copy of, or "".
	temporary string
}

// Step is one call of sbatch.
type Step struct {
	// ID is Slurm's number of the job, once it is submitted.
	ID string `json:"id,omitempty"`
	// Cluster is the one that took the job, if sbatch names it.
	Cluster string `json:"cluster,omitempty"`
	// Args holds the arguments of sbatch. The last is the path of the script.
	Args   []string `json:"args"`
	Script string   `json:"script"`
}

// String returns the call as a shell would take it.
func (s Step) String() string { return "sbatch " + shellWords(s.Args...) }

// Slurm prepares the submission of the plan, with program as the executable on
// the nodes. It asks Slurm for its limits, but writes and submits nothing.
func (p *Plan) Slurm(ctx context.Context, program string) (*Submission, error) {
	here, err := os.Getwd()
	if err != nil {
		return nil, err
	}
	if p.file.Name() == textio.StdinName {
		return nil, errors.New("the nodes cannot read a config from standard input; save it in a file")
	}
	if err := p.checkOptions(); err != nil {
		return nil, err
	}
	folder, err := filepath.Abs(filepath.Join(p.Out, slurmFolder))
	if err != nil {
		return nil, err
	}
	s := &Submission{FormatVersion: formatVersion, Jobs: len(p.tasks), Folder: folder, Notes: slices.Clone(p.Notes), plan: p}
	if p.Survey().Skipped == s.Jobs {
		return s, nil
	}
	if err := s.size(ctx); err != nil {
		return nil, err
	}
	if builtByGoRun(program) {
		s.temporary, program = program, s.programCopy()
		s.Notes = append(s.Notes, fmt.Sprintf(`The nodes run a copy of the program, %s, since "go run" does not keep its own.`, program))
	}
	c, name := p.slurm, "ctop-"+folderName(job.Stem(p.file.Name()))
	cpus := strconv.Itoa(cmp.Or(c.cpus, max(p.opt.Workers, 1)*p.mostThreads()))
	// Indices start at 0, since the limit is one more than the largest index.
	array := "0-" + strconv.Itoa(s.Tasks-1)
	if c.parallel > 0 {
		array += "%" + strconv.Itoa(c.parallel)
	}
	taskLog, taskStart := s.log("task-%A-%a.log")
	mergeLog, mergeStart := s.log("merge-%j.log")
	s.Array.Args = s.arguments("array", c.options, "--job-name="+name, "--array="+array, "--cpus-per-task="+cpus, taskLog)
	s.Merge.Args = s.arguments("merge", without(c.options, arrayOptions), "--job-name="+name+"-merge", mergeLog, dependency+"ARRAY")
	work := fmt.Sprintf(`--shard "$((SLURM_ARRAY_TASK_ID + 1))/%d"`, s.Tasks)
	if p.opt.Force {
		work += " --force"
	}
	s.Array.Script = taskStart + p.script(here, program, cpus, work)
	s.Merge.Script = mergeStart + p.script(here, program, "1", "--merge")
	return s, nil
}

// log returns the option and the start of a script that send its output to a
// file. Slurm would read "%" and "\" in the folder's path as a pattern and fail
// to start the job, so with those the script opens the file itself.
func (s *Submission) log(name string) (option, start string) {
	start = "#!/bin/sh\n"
	if !strings.ContainsAny(s.Folder, `%\`) {
		return "--output=" + name, start
	}
	name = strings.NewReplacer("%A", "$SLURM_ARRAY_JOB_ID", "%a", "$SLURM_ARRAY_TASK_ID", "%j", "$SLURM_JOB_ID").Replace(name)
	return "--output=/dev/null", start + `exec >>"` + name + "\" 2>&1\n"
}

const dependency = "--dependency=afterany:"

// size settles the number of tasks.
func (s *Submission) size(ctx context.Context) error {
	s.Tasks = min(s.Jobs, cmp.Or(s.plan.slurm.tasks, usualTasks))
	text, err := command(ctx, nil, "scontrol", "show", "config")
	limit := usualTasks
	if err != nil {
		s.Notes = append(s.Notes, fmt.Sprintf("The cluster's limit on arrays is taken to be %d (%v).", limit, err))
	} else {
		limit = arrayLimit(text)
	}
	if limit == 0 {
		return errors.New("this cluster has no job arrays (MaxArraySize is 0); submit calls with --shard I/N instead")
	}
	if s.Tasks > limit {
		s.Tasks = limit
		s.Notes = append(s.Notes, fmt.Sprintf("The cluster allows %s in an array, so they share the %d jobs.", textio.Count(limit, "task"), s.Jobs))
	}
	return nil
}

// arrayLimit returns the most tasks that the output of "scontrol show config"
// allows, leaving room for the merge step.
func arrayLimit(config string) int {
	limit := maxJobs
	for _, m := range regexp.MustCompile(`\b(MaxArraySize|max_array_tasks|MaxJobCount) *= *(\d+)`).FindAllStringSubmatch(config, -1) {
		if n, err := strconv.Atoi(m[2]); err == nil {
			if m[1] == "MaxJobCount" {
				n = max(n/2, 1)
			}
			limit = min(limit, n)
		}
	}
	return limit
}

func (p *Plan) mostThreads() int {
	most := 1
	for i := range p.tasks {
		most = max(most, p.tasks[i].jobSettings().Threads)
	}
	return most
}

// arguments keeps the user's words out of the script, where a line break in one
// could start a command.
func (s *Submission) arguments(script string, options []string, own ...string) []string {
	c := s.plan.slurm
	args := append([]string{"--parsable", "--chdir=" + s.Folder, "--ntasks=1"}, own...)
	for _, option := range [][2]string{{"partition", c.partition}, {"account", c.account}, {"qos", c.qos}, {"time", c.time}, {"mem", c.memory}} {
		if option[1] != "" {
			args = append(args, "--"+option[0]+"="+option[1])
		}
	}
	return append(append(args, options...), filepath.Join(s.Folder, script+".sh"))
}

// script repeats this call in the same folder, so that paths mean and read the same.
func (p *Plan) script(here, program, cpus, work string) string {
	words := []string{program, "batch"}
	for _, key := range slices.Sorted(maps.Keys(p.opt.Overrides)) {
		words = append(words, "--"+key+"="+p.opt.Overrides[key])
	}
	if p.opt.Base != "" {
		words = append(words, "--config="+p.opt.Base)
	}
	if p.opt.Workers > 0 {
		words = append(words, "--workers="+strconv.Itoa(p.opt.Workers))
	}
	return fmt.Sprintf(`cd %s || exit 1
export GOMAXPROCS="${SLURM_CPUS_PER_TASK:-%s}"
%s %s -- %s
code=$?
# A proof that there is no solution is an answer, not a failed task.
[ "$code" -ne 3 ] || code=0
exit "$code"
`, shellWords(here), cpus, shellWords(words...), work, shellWords(p.file.Name()))
}

// shellWords quotes each word that needs it for a POSIX shell.
func shellWords(words ...string) string {
	const plain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_=./,:+%"
	quoted := slices.Clone(words)
	for i, word := range words {
		if word == "" || strings.Trim(word, plain) != "" || word[0] != '-' && strings.Contains(word, "=") {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}
