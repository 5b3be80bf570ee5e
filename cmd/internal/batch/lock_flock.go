//go:build linux || darwin

package batch

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"syscall"
	"time"
)

const (
	// lockFile is in a job's folder while a process works there. The folder itself
	// will not do: over NFS, an exclusive lock needs a file that is open for writing.
	lockFile = ".lock"
	lockPoll = 20 * time.Millisecond
)

// lockFolder waits until no other process works in a folder, or until ctx ends.
// The system frees the lock of a killed process. A file system without locks
// gives no protection, but stops no job.
func lockFolder(ctx context.Context, folder string) (unlock func()) {
	path := filepath.Join(folder, lockFile)
	for ctx.Err() == nil {
		f, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o666)
		if err != nil {
			break
		}
		busy := errors.Is(syscall.Flock(int(f.Fd()), syscall.LOCK_EX|syscall.LOCK_NB), syscall.EWOULDBLOCK)
		// The last holder may have removed the file since it was opened.
		if !busy && isAt(f, path) {
			return func() { _, _ = os.Remove(path), f.Close() } // an empty leftover does no harm
		}
		_ = f.Close() // nothing was written to it
		time.Sleep(lockPoll)
	}
	return func() {}
}

func isAt(f *os.File, path string) bool {
	open, err1 := f.Stat()
	named, err2 := os.Stat(path)
	return err1 == nil && err2 == nil && os.SameFile(open, named)
}
