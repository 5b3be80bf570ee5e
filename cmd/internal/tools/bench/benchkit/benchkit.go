// Package benchkit holds what the benchmark programs share: where the data,
// the product and the peers are, how a process is timed, and Markdown tables.
package benchkit

import (
	"fmt"
	"os"
	"path/filepath"
)

// Data returns the absolute path of a file under $CTOP_DATA, by default
// ../shared/data.
func Data(elem ...string) string {
	return filepath.Join(fromEnv("CTOP_DATA", "../shared/data"), filepath.Join(elem...))
}

// Product returns the absolute path of the binary under test: $CTOP_BIN, by
// default the one that "make build" writes.
func Product() string { return fromEnv("CTOP_BIN", "bin/ctop-pipeline") }

func fromEnv(name, fallback string) string {
	path := os.Getenv(name)
	if path == "" {
		path = filepath.FromSlash(fallback)
	}
	if abs, err := filepath.Abs(path); err == nil {
		return abs
	}
	return path
}

// Peer returns the program that the environment variable names. If it is
// unset, Peer says so on standard error and returns "".
func Peer(variable string) string {
	path := os.Getenv(variable)
	if path == "" {
		fmt.Fprintf(os.Stderr, "%s is not set: that peer is left out\n", variable)
	}
	return path
}

// Main runs a benchmark with a scratch folder, and exits with 1 if it fails.
func Main(run func(scratch string) error) {
	scratch, err := os.MkdirTemp("", "ctop-bench-")
	if err == nil {
		err = run(scratch)
		_ = os.RemoveAll(scratch) // a leftover scratch folder does not spoil the figures
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "benchmark failed:", err)
		os.Exit(1)
	}
}
