package image

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/klauspost/compress/zstd"
	"github.com/zeebo/xxh3"

	"example.com/reprise/internal/engine"
)

// Format is the version of the snapshot format.
const Format = 1

// Magic is how every snapshot starts.
const Magic = "\x89RPSNAP\n"

const (
	preambleSize = len(Magic) + 6
	maxFrame     = 128 << 10 // small enough to stay in the cache from checksum to use
	// maxRatio bounds how much a frame expands, and so the memory that a small
	// file can make a reader take.
	maxRatio  = 256
	frameHead = 16 // in a buffer: the previous checksum, then the two sizes
	skippable = 0x184d2a50
)

var le = binary.LittleEndian

// A frameWriter cuts a stream into checksummed frames. Its first error sticks.
type frameWriter struct {
	dst    io.Writer
	buf    []byte // frameHead, then content
	packed []byte
	sum    uint64
	zstd   *zstd.Encoder // nil for no compression
	err    error
}

func newFrameWriter(dst io.Writer, compressed bool) *frameWriter {
	preamble := append(le.AppendUint32([]byte(Magic), Format), engine.PageBits, 0)
	if compressed {
		preamble[preambleSize-1] = 1
	}
	w := &frameWriter{dst: dst, buf: make([]byte, frameHead, 1024), sum: xxh3.Hash(preamble)}
	_, w.err = dst.Write(preamble)
	return w
}

func (w *frameWriter) write(b []byte) {
	for len(b) > 0 && w.err == nil {
		n := min(len(b), frameHead+maxFrame-len(w.buf))
		if len(w.buf)+n > max(cap(w.buf), maxFrame/8) { // a large snapshot: grow once more, with room for the checksum
			w.buf = slices.Grow(w.buf, frameHead+maxFrame+8-len(w.buf))
		}
		if w.buf, b = append(w.buf, b[:n]...), b[n:]; len(w.buf) == frameHead+maxFrame {
			w.flush()
		}
	}
}

func (w *frameWriter) flush() {
	size := len(w.buf) - frameHead
	if size == 0 || w.err != nil {
		return
	}
	frame := &w.buf
	if w.zstd != nil {
		w.packed = w.zstd.EncodeAll(w.buf[frameHead:], append(w.packed[:0], w.buf[:frameHead]...))
		if short := leastStored(size) - (len(w.packed) - frameHead); short > 0 {
			w.packed = append(le.AppendUint32(le.AppendUint32(w.packed, skippable), uint32(short)), make([]byte, short)...)
		}
		if len(w.packed) < len(w.buf) {
			frame = &w.packed
		}
	}
	b := *frame
	le.PutUint64(b, w.sum)
	le.PutUint32(b[8:], uint32(size))
	le.PutUint32(b[12:], uint32(len(b)-frameHead))
	w.sum = xxh3.Hash(b)
	*frame = le.AppendUint64(b, w.sum)
	_, w.err = w.dst.Write((*frame)[8:])
	w.buf = w.buf[:frameHead]
}

func leastStored(size int) int { return (size + maxRatio - 1) / maxRatio }

// A frameReader hands out only bytes whose checksum is right, and never reads
// past the frame that it needs. Its first error sticks.
type frameReader struct {
	src        io.Reader
	offset     int64
	sum        uint64
	compressed bool
	left       []byte // of the present frame's content
	buf        []byte
	unpacked   []byte
	gathered   []byte
	zstd       *zstd.Decoder
	err        error
}

func (r *frameReader) fail(format string, args ...any) {
	if r.err == nil {
		r.err = fmt.Errorf("the snapshot is damaged: "+format, args...)
	}
}

func (r *frameReader) fill(b []byte) bool {
	n, err := io.ReadFull(r.src, b)
	r.offset += int64(n)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = fmt.Errorf("the snapshot is cut short after %d bytes: %w", r.offset, io.ErrUnexpectedEOF)
	}
	r.err = err
	return err == nil
}

func (r *frameReader) start() {
	b := make([]byte, preambleSize)
	r.fill(b)
	format, pageBits, flags := le.Uint32(b[len(Magic):]), b[preambleSize-2], b[preambleSize-1]
	switch n := min(int(r.offset), len(Magic)); {
	case string(b[:n]) != Magic[:n]:
		r.err = errors.New("this is not a snapshot")
	case r.err != nil:
	case format != Format:
		r.err = fmt.Errorf("the snapshot is in format %d, and this build reads format %d; use a newer build", format, Format)
	case pageBits != engine.PageBits:
		r.err = fmt.Errorf("the snapshot has pages of 2^%d entities, and this build has pages of 2^%d", pageBits, engine.PageBits)
	case flags > 1:
		r.fail("unknown flags %#x", flags)
	}
	r.sum, r.compressed = xxh3.Hash(b), flags == 1
}

func (r *frameReader) next() {
	at := r.offset
	r.buf = append(le.AppendUint64(r.buf[:0], r.sum), make([]byte, 8)...)
	if !r.fill(r.buf[8:]) {
		return
	}
	size, stored := le.Uint32(r.buf[8:]), le.Uint32(r.buf[12:])
	if size == 0 || size > maxFrame || stored > size || int(stored) < leastStored(int(size)) || stored < size && !r.compressed {
		r.fail("the frame at byte %d claims %d bytes stored as %d", at, size, stored)
		return
	}
	end := frameHead + int(stored)
	if r.buf = slices.Grow(r.buf, int(stored)+8)[:end+8]; !r.fill(r.buf[frameHead:]) {
		return
	}
	if r.sum = xxh3.Hash(r.buf[:end]); r.sum != le.Uint64(r.buf[end:]) {
		r.fail("the frame at byte %d has the wrong checksum", at)
		return
	}
	if r.left = r.buf[frameHead:end]; stored < size {
		if err := r.unpack(int(size)); err != nil {
			r.fail("the frame at byte %d: %w", at, err)
		}
	}
}

func (r *frameReader) unpack(size int) (err error) {
	if r.zstd == nil {
		// With one decoder and no stream, it starts no goroutine and needs no Close.
		r.zstd, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxMemory(maxFrame))
		if err != nil {
			return err
		}
	}
	r.unpacked, err = r.zstd.DecodeAll(r.left, slices.Grow(r.unpacked[:0], size+32)) // the slack enables its fast path
	if r.left = r.unpacked; err == nil && len(r.left) != size {
		err = fmt.Errorf("it holds %d bytes, not %d", len(r.left), size)
	}
	return err
}

// take returns the next n bytes, good until the next call, or nil after an
// error. Memory grows with the bytes that arrive, not with n.
func (r *frameReader) take(n int) []byte {
	if r.err == nil && n > 0 && len(r.left) == 0 {
		r.next()
	}
	if r.err == nil && n <= len(r.left) {
		b := r.left[:n:n]
		r.left = r.left[n:]
		return b
	}
	for r.gathered = r.gathered[:0]; r.err == nil; r.next() {
		k := min(n-len(r.gathered), len(r.left))
		if r.gathered, r.left = append(r.gathered, r.left[:k]...), r.left[k:]; len(r.gathered) == n {
			return r.gathered
		}
	}
	return nil
}

func (r *frameReader) u32() uint32 {
	if b := r.take(4); r.err == nil {
		return le.Uint32(b)
	}
	return 0
}

func (r *frameReader) u64() uint64 { return uint64(r.u32()) | uint64(r.u32())<<32 }

// count reads a number that may be at most limit.
func (r *frameReader) count(what string, limit int) int {
	n := r.u32()
	if int64(n) > int64(limit) {
		r.fail("%s is %d; the limit is %d", what, n, limit)
		return 0
	}
	return int(n)
}

// blob reads bytes that follow their length.
func (r *frameReader) blob(what string, limit int) []byte { return r.take(r.count(what, limit)) }

// boundary requires a frame to end here.
func (r *frameReader) boundary(after string) {
	if len(r.left) > 0 {
		r.fail("%d bytes follow %s", len(r.left), after)
	}
}
