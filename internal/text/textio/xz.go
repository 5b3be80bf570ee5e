package textio

import (
	"encoding/binary"
	"fmt"
)

const xzMagic = "\xfd7zXZ\x00"

// surveyXZ walks the headers of an xz file, which declare all sizes, and refuses
// what the slow decoder should not start on: text beyond limit, or a dictionary
// that it would set aside whole. What is malformed is left for the decoder to name.
func surveyXZ(data []byte, limit int) error {
	const (
		streamHeader, streamFooter, crc = 12, 12, 4
		// The codes of dictionary sizes are two for each doubling, from 4 KiB.
		largestDictionary = 2 * (maxWindowBits - 12)
	)
	c, size := cursor{data: data}, 0
	for c.at+streamHeader <= len(data) {
		check := 0
		if kind := data[c.at+len(xzMagic)+1] & 0x0f; kind > 0 {
			check = 4 << ((kind - 1) / 3)
		}
		for c.at += streamHeader; c.peek() != 0; c.at += check { // the blocks
			end := c.at + 4*(c.peek()+1)
			c.at++
			flags := c.next()
			for range flags>>6&1 + flags>>7 + 2 { // two optional sizes, and the filter's id and length
				c.varint()
			}
			if c.next() > largestDictionary {
				return fmt.Errorf("its dictionary is larger than the limit of %d MiB", 1<<maxWindowBits>>20)
			}
			c.at = end
			if size += c.chunks(limit - size); size > limit {
				return errTooLong
			}
			c.align()
		}
		c.next() // the index
		for n := 2 * min(c.varint(), uint64(len(data))); n > 0; n-- {
			c.varint()
		}
		c.align()
		for c.at += crc + streamFooter; c.at < len(data) && c.peek() == 0; { // padding
			c.at++
		}
	}
	return nil
}

// cursor reads bytes, and zeros past their end.
type cursor struct {
	data []byte
	at   int
}

func (c *cursor) peek() int {
	if c.at >= len(c.data) {
		return 0
	}
	return int(c.data[c.at])
}

func (c *cursor) next() int {
	b := c.peek()
	c.at++
	return b
}

func (c *cursor) varint() uint64 {
	x, n := binary.Uvarint(c.data[min(c.at, len(c.data)):])
	c.at += max(n, 1)
	return x
}

func (c *cursor) align() { c.at += -c.at & 3 }

// chunks skips the LZMA2 chunks of a block, and returns their size when unpacked.
// It stops once that passes limit.
func (c *cursor) chunks(limit int) (size int) {
	const compressed, withProperties = 0x80, 0xc0
	length := func() int { high := c.next(); return high<<8 + c.next() + 1 }
	for control := c.next(); control != 0 && size <= limit; control = c.next() {
		stored := length()
		if size += stored; control >= compressed {
			size, stored = size+control&0x1f<<16, length()
		}
		if c.at += stored; control >= withProperties {
			c.at++
		}
	}
	return size
}
