//go:build linux || darwin

package batch

import (
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

func TestTheLockIsAFileThatOneHolds(t *testing.T) {
	folder := t.TempDir()
	var holders atomic.Int32
	var wg sync.WaitGroup
	for range 6 {
		wg.Go(func() {
			defer lockFolder(t.Context(), folder)()
			if holders.Add(1) > 1 {
				t.Error("two hold the lock")
			}
			if info, err := os.Stat(filepath.Join(folder, lockFile)); err != nil || !info.Mode().IsRegular() {
				t.Errorf("the lock is no ordinary file: %v", err)
			}
			time.Sleep(time.Millisecond)
			holders.Add(-1)
		})
	}
	wg.Wait()
	if left, err := os.ReadDir(folder); err != nil || len(left) > 0 {
		t.Errorf("left behind: %v, %v", left, err)
	}
}
