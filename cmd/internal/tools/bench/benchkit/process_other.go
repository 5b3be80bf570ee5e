//go:build !linux

package benchkit

import (
	"os"
	"os/exec"
)

func killGroupOnCancel(*exec.Cmd) {}

func peakBytes(*os.ProcessState) int64 { return 0 }
