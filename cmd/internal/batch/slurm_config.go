package batch

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/ctop-pipeline/ctop-pipeline/cmd/internal/config"
)

// slurm is the table of that name in a config. Empty values are left to the cluster.
type slurm struct {
	partition, account, qos string
	time, memory            string // for one task of the array, as sbatch takes them
	cpus, tasks, parallel   int
	options                 []string
}

var slurmKeys = []string{"partition", "time", "memory", "mem", "cpus", "tasks", "parallel", "account", "qos", "options"}

func parseSlurm(f *config.File) (s slurm, err error) {
	table, err := subtable(f, f.Root, "slurm")
	if err != nil {
		return s, err
	}
	counts := map[string]*int{"cpus": &s.cpus, "tasks": &s.tasks, "parallel": &s.parallel}
	for _, key := range table.Keys() {
		v := table.Table[key]
		if !slices.Contains(slurmKeys, key) {
			return s, f.Errorf(key, "%v", config.Unknown("slurm key", key, slurmKeys))
		}
		if n := counts[key]; n != nil {
			if *n, err = parseCount(key, v.Scalar, maxJobs); err != nil {
				return s, f.Errorf(key, "%v", err)
			}
			continue
		}
		text, err := v.Text()
		if err != nil {
			return s, f.Errorf(key, "%s %v", key, err)
		}
		switch key {
		case "partition":
			s.partition = text
		case "account":
			s.account = text
		case "qos":
			s.qos = text
		case "time":
			s.time, err = slurmTime(text)
		case "memory", "mem":
			s.memory, err = slurmMemory(text)
		case "options":
			s.options, _ = v.Strings() // Text has checked it
			if slices.ContainsFunc(s.options, func(option string) bool { return !strings.HasPrefix(option, "--") }) {
				err = errors.New("needs long options of sbatch, such as --constraint=avx2")
			}
		}
		if err != nil {
			return s, f.ValueErrorf(key, v.Scalar, "invalid value %q for %s: %v", text, key, err)
		}
	}
	return s, nil
}

// slurmTime takes Slurm's forms, and times such as "1h30m" as the timeout does.
func slurmTime(text string) (string, error) {
	if regexp.MustCompile(`^(\d+-)?\d+(:\d+){0,2}$|^(?i:unlimited|infinite)$`).MatchString(text) {
		return text, nil
	}
	d, err := time.ParseDuration(text)
	if err != nil || d <= 0 {
		return "", errors.New("needs a time such as 30m, 2h, 02:00:00 or 1-12:00:00")
	}
	return strconv.FormatInt(int64((d-1)/time.Minute+1), 10), nil
}

// slurmMemory also takes fractions and "GB", which sbatch does not.
func slurmMemory(text string) (string, error) {
	m := regexp.MustCompile(`^(\d{1,9})(\.\d+)? ?(?:([KMGT])(?:I?B)?)?$`).FindStringSubmatch(strings.ToUpper(text))
	if m == nil || m[2] != "" && m[3] != "G" && m[3] != "T" {
		return "", errors.New("needs a size such as 500M or 4G")
	}
	if m[2] == "" {
		return m[1] + m[3], nil
	}
	x, err := strconv.ParseFloat(m[1]+m[2], 64)
	return fmt.Sprintf("%.0f%s", max(1024*x, 1), map[string]string{"G": "M", "T": "G"}[m[3]]), err
}
