package textio

import (
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
)

// readAll reads a regular file with one allocation, and anything else in chunks.
func readAll(r io.Reader) ([]byte, error) {
	f, ok := r.(*os.File)
	if !ok {
		return readStream(r, MaxStreamSize)
	}
	info, err := f.Stat()
	switch {
	case err == nil && info.IsDir():
		return nil, errors.New("this is a folder, not a file")
	case err != nil || !info.Mode().IsRegular() || info.Size() == 0:
		return readStream(r, MaxStreamSize)
	case info.Size() > MaxFileSize:
		return nil, fmt.Errorf("the file has %d bytes, more than the limit of 2 GiB", info.Size())
	}
	data := newBuffer(int(info.Size()))
	n, err := io.ReadFull(f, data)
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		err = nil // Standard input may be a file that was partly read before.
	}
	return data[:n], err
}

var errTooLong = errors.New("the text is longer than the limit of 1 GiB for piped or compressed input")

// readStream reads up to limit bytes in chunks, so that refusing an endless
// stream takes no more memory than that.
func readStream(r io.Reader, limit int) ([]byte, error) {
	var chunks [][]byte
	for total, size := 0, 4<<10; total <= limit; size = min(2*size, 16<<20) {
		chunk := make([]byte, min(size, limit+1-total))
		n, err := fill(r, chunk)
		chunks, total = append(chunks, chunk[:n]), total+n
		switch {
		case err != nil && !errors.Is(err, io.EOF):
			return nil, err
		case n > MaxLineLength && !bytes.ContainsAny(chunk[:n], "\n\r"):
			return nil, fmt.Errorf("a line is longer than the limit of %d MiB", MaxLineLength>>20)
		case err != nil && total <= limit:
			return bytes.Join(chunks, nil), nil
		}
	}
	return nil, errTooLong
}

// fill is io.ReadFull, except that a short stream gives io.EOF, which leaves
// io.ErrUnexpectedEOF to mean a truncated archive.
func fill(r io.Reader, buf []byte) (n int, err error) {
	for n < len(buf) && err == nil {
		var m int
		m, err = r.Read(buf[n:])
		n += m
	}
	return n, err
}

// decompress unpacks gzip and bzip2, and returns other data as it is. Browsers
// sometimes compress a download a second time.
func decompress(data []byte) ([]byte, error) {
	for range 2 {
		if !isGzip(data) && !isBzip2(data) {
			break
		}
		var err error
		data, err = unpack(data, 32<<20, MaxStreamSize)
		if errors.Is(err, io.ErrUnexpectedEOF) {
			return nil, errors.New("the compressed file is truncated")
		}
		if err != nil {
			return nil, fmt.Errorf("cannot decompress: %w", err)
		}
	}
	return data, nil
}

func isGzip(data []byte) bool { return bytes.HasPrefix(data, []byte("\x1f\x8b")) }

func isBzip2(data []byte) bool {
	return len(data) > 10 && string(data[:3]) == "BZh" && string(data[4:10]) == "1AY&SY"
}

// unpack keeps at most small bytes on trust. Longer text is first measured
// without being stored, so a decompression bomb is refused in little memory.
func unpack(packed []byte, small, limit int) ([]byte, error) {
	r, err := unpacker(packed)
	if err != nil {
		return nil, err
	}
	data, err := readStream(r, small)
	if !errors.Is(err, errTooLong) {
		return data, err
	}
	rest, err := io.Copy(io.Discard, io.LimitReader(r, int64(limit-small)))
	if err != nil {
		return nil, err
	}
	size := small + 1 + int(rest)
	if size > limit {
		return nil, errTooLong
	}
	if r, err = unpacker(packed); err != nil {
		return nil, err
	}
	data = make([]byte, size)
	_, err = io.ReadFull(r, data)
	return data, err
}

func unpacker(packed []byte) (io.Reader, error) {
	if isBzip2(packed) {
		return bzip2.NewReader(bytes.NewReader(packed)), nil
	}
	return gzip.NewReader(bytes.NewReader(packed))
}
