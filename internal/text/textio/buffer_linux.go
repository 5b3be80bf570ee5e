package textio

import (
	"syscall"
	"unsafe"
)

// newBuffer returns n zero bytes. From a quarter of a megabyte on it asks for huge
// pages: taking a fault for every 4 KiB costs several times as much as reading
// the file, above all in a virtual machine.
func newBuffer(n int) []byte {
	const (
		hugePage = 2 << 20
		// The Go heap grows by this much, so the advice can run on to such a
		// boundary, and serve what the parser allocates next.
		heapChunk = 4 << 20
	)
	if n < hugePage/8 {
		return make([]byte, n)
	}
	b := make([]byte, n+hugePage)
	start := uintptr(unsafe.Pointer(unsafe.SliceData(b)))
	skip := -start % hugePage
	end := (start + uintptr(len(b)) + heapChunk - 1) &^ (heapChunk - 1)
	// It is only advice: it changes no contents, and a kernel may refuse it.
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, start+skip, end-start-skip, syscall.MADV_HUGEPAGE)
	return b[skip : int(skip)+n : int(skip)+n]
}
