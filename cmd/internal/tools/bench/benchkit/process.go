package benchkit

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"time"
)

// Process is the measurement of one finished child process.
type Process struct {
	Wall, CPU      time.Duration
	PeakBytes      int64 // resident memory; 0 where the system does not tell
	Stdout, Stderr []byte
	ExitCode       int
	TimedOut       bool
}

// Run runs a program in dir, and kills it with its children at the limit.
// Only a failure to start is an error.
func Run(limit time.Duration, dir, program string, args ...string) (Process, error) {
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = dir, &stdout, &stderr, time.Second
	killGroupOnCancel(cmd)
	start := time.Now()
	err := cmd.Run()
	wall := time.Since(start)
	state := cmd.ProcessState
	if state == nil {
		return Process{}, err
	}
	return Process{
		Wall: wall, CPU: state.UserTime() + state.SystemTime(), PeakBytes: peakBytes(state),
		Stdout: stdout.Bytes(), Stderr: stderr.Bytes(), ExitCode: state.ExitCode(),
		TimedOut: errors.Is(ctx.Err(), context.DeadlineExceeded),
	}, nil
}

// Median repeats Run, up to the given number of times while runs are shorter
// than a second, and returns the run with the median wall time.
func Median(times int, limit time.Duration, dir, program string, args ...string) (Process, error) {
	var runs []Process
	for len(runs) == 0 || len(runs) < times && runs[len(runs)-1].Wall < time.Second {
		p, err := Run(limit, dir, program, args...)
		if err != nil {
			return p, err
		}
		runs = append(runs, p)
	}
	slices.SortFunc(runs, func(a, b Process) int { return int(a.Wall - b.Wall) })
	return runs[len(runs)/2], nil
}

// Outcome holds the keys of the product's --json output that benchmarks use.
type Outcome struct {
	Status   string             `json:"status"`
	Reason   string             `json:"reason"`
	Kind     string             `json:"kind"`
	Vertices int                `json:"vertices"`
	Edges    int                `json:"edges"`
	MaxError float64            `json:"max_error"`
	RMSD     float64            `json:"rmsd"`
	Seconds  map[string]float64 `json:"seconds"` // read, graph, order, realize, write, total
	Files    []string           `json:"files"`
}

// Outcome decodes what the product printed under --json.
func (p Process) Outcome() (Outcome, error) {
	var o Outcome
	if err := json.Unmarshal(p.Stdout, &o); err != nil {
		return o, fmt.Errorf("no JSON result (exit code %d): %s: %w", p.ExitCode, bytes.TrimSpace(p.Stderr), err)
	}
	return o, nil
}
