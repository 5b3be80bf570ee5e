package textio

import "io"

// Writer buffers lines that are built by appending, without copying them:
//
//	w.Line(strconv.AppendInt(w.Buf, 42, 10))
//
// After an error it discards what it is given.
type Writer struct {
	// Buf holds what is not yet written.
	Buf []byte
	w   io.Writer
	err error
}

const flushSize = 32 << 10

// NewWriter returns a Writer that writes to w.
func NewWriter(w io.Writer) *Writer { return &Writer{Buf: make([]byte, 0, flushSize+1024), w: w} }

// Line takes Buf with a line appended to it, and ends the line.
func (w *Writer) Line(buf []byte) {
	if w.Buf = append(buf, '\n'); len(w.Buf) >= flushSize {
		_ = w.Flush() // The error is kept.
	}
}

// Text writes s and a line end.
func (w *Writer) Text(s string) { w.Line(append(w.Buf, s...)) }

// Err returns the first error so far.
func (w *Writer) Err() error { return w.err }

// Flush writes what is buffered, and returns the first error.
func (w *Writer) Flush() error {
	if w.err == nil && len(w.Buf) > 0 {
		_, w.err = w.w.Write(w.Buf)
	}
	w.Buf = w.Buf[:0]
	return w.err
}
