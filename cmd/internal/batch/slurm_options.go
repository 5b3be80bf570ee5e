package batch

import (
	"fmt"
	"slices"
	"strings"
)

// The long options of sbatch that cannot simply be passed to both steps.
var (
	// silentOptions keep sbatch from running our script or printing its number,
	// without which the merge step cannot wait for the array.
	silentOptions = []string{"quiet", "test-only", "wrap", "help", "usage", "version"}
	// arrayOptions say when the work starts and what it needs. The merge step
	// takes one processor when the array has ended, and of two --dependency
	// options Slurm keeps the last.
	arrayOptions = []string{
		"array", "array-inx", "dependency", "hold", "exclusive", "licenses", "bb", "bbf", "burst-buffer", "tmp",
		"gres", "gres-flags", "gpus", "gpus-per-node", "gpus-per-socket", "gpus-per-task", "gpu-bind", "gpu-freq",
		"cpus-per-gpu", "mem-per-gpu", "tres-bind", "tres-per-task", "cpus-per-task", "mincpus", "nodes",
		"ntasks", "ntasks-per-core", "ntasks-per-gpu", "ntasks-per-node", "ntasks-per-socket",
		"sockets-per-node", "cores-per-socket", "threads-per-core", "extra-node-info",
	}
	clusterOptions = []string{"clusters"}
)

// isOption reports whether arg is one of the named long options. Like sbatch,
// it takes the start of a name for the whole.
func isOption(arg string, names []string) bool {
	name, _, _ := strings.Cut(arg, "=")
	name, long := strings.CutPrefix(name, "--")
	if !long || name == "" || name == "mem" { // --mem is an option of its own
		return false
	}
	return slices.ContainsFunc(names, func(full string) bool { return strings.HasPrefix(full, name) })
}

// without returns a copy of args that lacks the named options.
func without(args, names []string) []string {
	return slices.DeleteFunc(slices.Clone(args), func(arg string) bool { return isOption(arg, names) })
}

// checkOptions refuses the options with which a batch cannot be submitted.
func (p *Plan) checkOptions() error {
	for _, option := range p.slurm.options {
		if isOption(option, silentOptions) {
			return p.file.Errorf("options", "with %s, sbatch would give no job number for the merge step to wait for; leave it out", option)
		}
	}
	return nil
}

// mergeEnvironment returns env without the variables, such as SBATCH_GRES, that
// stand for options of the array.
func mergeEnvironment(env []string) []string {
	return slices.DeleteFunc(slices.Clone(env), func(variable string) bool {
		option, ok := strings.CutPrefix(variable, "SBATCH_")
		return ok && isOption("--"+strings.ToLower(strings.ReplaceAll(option, "_", "-")), arrayOptions)
	})
}

// explainRefusal adds the setting that helps to sbatch's words on a limit of jobs.
func explainRefusal(err error, tasks int) error {
	words := strings.ToLower(err.Error())
	if strings.Contains(words, "maxsubmit") || strings.Contains(words, "grpsubmit") ||
		strings.Contains(words, "job submit limit") || strings.Contains(words, "job array specification") {
		return fmt.Errorf("%w; the array has %d tasks, and a lower slurm.tasks in the config shares the jobs among fewer", err, tasks)
	}
	return err
}
