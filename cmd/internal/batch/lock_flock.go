//go:build linux || darwin

package batch

import (
	"context"
	"errors"
	"os"
	"syscall"
	"time"
)

// lockFolder waits until no other process works in a folder, or until ctx ends.
// The system frees the lock of a killed process. A file system without locks
// gives no protection, but stops no job.
func lockFolder(ctx context.Context, folder string) (unlock func()) {
	f, err := os.Open(folder)
	if err != nil {
		return func() {}
	}
	for ctx.Err() == nil && errors.Is(syscall.Flock(int(f.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK) {
		time.Sleep(20 * time.Millisecond)
	}
	return func() { _ = f.Close() } // nothing was written to it
}
