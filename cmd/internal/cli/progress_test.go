package cli

import (
	"strings"
	"testing"
	"time"
)

func TestProgressLine(t *testing.T) {
	for at, want := range map[position]string{
		{"order", 0, 0}:    "⠙ order [1m5s]",
		{"fold", 10, 20}:   "fold  50% |" + strings.Repeat("█", 15) + strings.Repeat(" ", 15) + "| (10/20) [1m5s]",
		{"realize", 9, 4}:  "realize 100% |" + strings.Repeat("█", 30) + "| (4/4) [1m5s]",
		{"realize", -1, 4}: "realize   0% |" + strings.Repeat(" ", 30) + "| (0/4) [1m5s]",
	} {
		if got := at.line(11, 65400*time.Millisecond); got != want {
			t.Errorf("%v: %q, want %q", at, got, want)
		}
	}
}
