// Package tape writes, reads and plays replay files, for any definition.
// docs/replay-format.md specifies the format.
//
// To record, make a [Writer] and step through it. To play, [Open] a [Tape] and
// make a [Player] of it.
package tape

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/zeebo/xxh3"
)

// Magic starts every replay.
const Magic = "\x89RPLAY\r\n"

// Format is the version of the file format.
const Format = 1

// MaxRecord bounds a record's payload, and so the inputs of one tick.
const MaxRecord = 16 << 20

const (
	preamble = len(Magic) + 4
	headSize = 9 // kind, length, check
	sumSize  = 8
	partSize = 1 << 20 // of a keyframe's snapshot, per record
)

// The kinds of record.
const (
	kindHeader   = 'H'
	kindPart     = 'S'
	kindKeyframe = 'K'
	kindTick     = 'T'
	kindFailure  = 'F'
	kindEnd      = 'E'
)

var le = binary.LittleEndian

// errCut says that the file ends inside a record.
var errCut = errors.New("the file ends inside a record")

// A damage is an error in a file's bytes, as opposed to one in reading them.
type damage struct{ error }

func damaged(format string, args ...any) error { return damage{fmt.Errorf(format, args...)} }

// begin starts a record in buf. The caller appends the payload, and calls seal.
func begin(buf []byte, kind byte) []byte { return append(buf[:0], kind, 0, 0, 0, 0, 0, 0, 0, 0) }

// seal completes a record that will lie at offset. The head has a check of its
// own so that a damaged length cannot pass for a file that was cut short.
func seal(record []byte, offset int64) []byte {
	le.PutUint32(record[1:], uint32(len(record)-headSize))
	le.PutUint32(record[5:], headCheck(record, offset))
	return le.AppendUint64(record, xxh3.HashSeed(record, uint64(offset)))
}

func headCheck(head []byte, offset int64) uint32 {
	return uint32(xxh3.HashSeed(head[:5], uint64(offset)))
}

// records reads the records in part of a file.
type records struct {
	src         io.Reader
	offset, end int64
	buf         []byte
}

// next returns io.EOF after the last record. The payload is good until the next call.
func (r *records) next() (kind byte, payload []byte, err error) {
	switch left := r.end - r.offset; {
	case left == 0:
		return 0, nil, io.EOF
	case left < headSize:
		return 0, nil, errCut
	}
	b := slices.Grow(r.buf[:0], headSize)[:headSize]
	if err := r.fill(b); err != nil {
		return 0, nil, err
	}
	n := int64(le.Uint32(b[1:]))
	switch {
	case le.Uint32(b[5:]) != headCheck(b, r.offset):
		return 0, nil, damaged("a record's head fails its check")
	case n > MaxRecord:
		return 0, nil, damaged("a record has %d bytes; the limit is %d", n, MaxRecord)
	case headSize+n+sumSize > r.end-r.offset:
		return 0, nil, errCut
	}
	b = slices.Grow(b, int(n)+sumSize)[:headSize+n+sumSize]
	r.buf = b
	if err := r.fill(b[headSize:]); err != nil {
		return 0, nil, err
	}
	if le.Uint64(b[headSize+n:]) != xxh3.HashSeed(b[:headSize+n], uint64(r.offset)) {
		return 0, nil, damaged("a record fails its checksum")
	}
	r.offset += int64(len(b))
	return b[0], b[headSize : headSize+n], nil
}

func (r *records) fill(b []byte) error {
	_, err := io.ReadFull(r.src, b)
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return errors.New("the file shrank while it was open")
	}
	return err
}

// parts reads the snapshot that a run of part records holds.
type parts struct {
	records
	rest []byte
}

func (p *parts) Read(b []byte) (n int, err error) {
	for len(p.rest) == 0 {
		if _, p.rest, err = p.next(); err != nil {
			return 0, err
		}
	}
	n = copy(b, p.rest)
	p.rest = p.rest[n:]
	return n, nil
}
