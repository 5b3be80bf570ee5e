package testenv

import (
	"os"
	"testing"
)

// longVariable switches the long tests on when it is 1, as in "make test-long".
const longVariable = "CTOP_LONG"

func long() bool { return os.Getenv(longVariable) == "1" }

// Long skips a test that is too slow for "make test", unless long tests are on.
func Long(t testing.TB) {
	t.Helper()
	if !long() {
		t.Skipf("a long test: set %s=1 to run it", longVariable)
	}
}

// Size chooses how much a sweep covers (a count, a list of files): full when
// long tests are on, else quick.
func Size[T any](quick, full T) T {
	if long() {
		return full
	}
	return quick
}

// LongIfLarge is Long for the cases of a sweep over files that take most of its
// time: those whose file has more than 400 kB.
func LongIfLarge(t testing.TB, path string) {
	t.Helper()
	const large = 400_000
	if info, err := os.Stat(path); err == nil && info.Size() > large {
		Long(t)
	}
}
