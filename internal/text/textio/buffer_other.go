//go:build !linux

package textio

// newBuffer returns n zero bytes.
func newBuffer(n int) []byte { return make([]byte, n) }
