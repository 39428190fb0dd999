// Package wire has the small encodings that replays and traces share.
package wire

import (
	"encoding/binary"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"unicode"

	"example.com/reprise/internal/sim"
)

// MaxText is the most bytes of a message or a description; AppendText cuts a longer one.
const MaxText = 4096

const (
	joined = 1 << iota
	left
)

var le = binary.LittleEndian

// AppendBytes appends v after its length, which must be below 4 GiB.
func AppendBytes(b, v []byte) []byte { return append(le.AppendUint32(b, uint32(len(v))), v...) }

// AppendText appends s, cut to MaxText, after its length.
func AppendText(b []byte, s string) []byte { return AppendBytes(b, []byte(s[:min(len(s), MaxText)])) }

// AppendInputs appends the inputs of one tick, in player order.
func AppendInputs(b []byte, inputs []sim.Input) []byte {
	if order := func(a, b sim.Input) int { return a.Player - b.Player }; !slices.IsSortedFunc(inputs, order) {
		inputs = slices.SortedFunc(slices.Values(inputs), order)
	}
	b = le.AppendUint16(b, uint16(len(inputs)))
	for _, in := range inputs {
		var flags byte
		if in.Joined {
			flags |= joined
		}
		if in.Left {
			flags |= left
		}
		b = AppendBytes(append(b, byte(in.Player), flags), in.Value)
	}
	return b
}

// A Reader takes values from the front of a buffer that may hold anything.
// After its first error it returns zeros.
type Reader struct {
	Rest []byte
	Err  error
}

// Fail records err, unless an error came before.
func (r *Reader) Fail(err error) {
	if r.Rest = nil; r.Err == nil {
		r.Err = err
	}
}

// End returns the first error, or one for bytes that are left over.
func (r *Reader) End() error {
	if len(r.Rest) > 0 {
		r.Fail(fmt.Errorf("%d bytes are left over", len(r.Rest)))
	}
	return r.Err
}

func (r *Reader) take(n uint64) []byte {
	if n > uint64(len(r.Rest)) {
		r.Fail(errors.New("a value runs past the end"))
		return nil
	}
	v := r.Rest[:n:n]
	r.Rest = r.Rest[n:]
	return v
}

// Uint reads an integer of size bytes, at most 8.
func (r *Reader) Uint(size int) uint64 {
	var b [8]byte
	copy(b[:], r.take(uint64(size)))
	return le.Uint64(b[:])
}

// Hash reads 16 bytes.
func (r *Reader) Hash() (h [16]byte) {
	copy(h[:], r.take(16))
	return h
}

// Bytes reads what AppendBytes wrote, without copying it.
func (r *Reader) Bytes() []byte { return r.take(r.Uint(4)) }

// Text reads what AppendText wrote, and makes it safe to print.
func (r *Reader) Text() string {
	b := r.Bytes()
	if len(b) > MaxText {
		r.Fail(fmt.Errorf("a text has %d bytes; the limit is %d", len(b), MaxText))
		return ""
	}
	return Printable(string(b))
}

// Printable replaces the characters of s that could steer a terminal.
func Printable(s string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsControl(c) {
			return unicode.ReplacementChar
		}
		return c
	}, s)
}

// Inputs appends to dst what AppendInputs wrote. The values are not copied.
func (r *Reader) Inputs(dst []sim.Input) []sim.Input {
	last := -1
	for n := r.Uint(2); n > 0 && r.Err == nil; n-- {
		player, flags, value := int(r.Uint(1)), r.Uint(1), r.Bytes()
		if player <= last || flags > joined|left {
			r.Fail(errors.New("the inputs are out of order, or have unknown flags"))
		}
		dst, last = append(dst, sim.Input{Player: player, Joined: flags&joined != 0, Left: flags&left != 0, Value: value}), player
	}
	return dst
}

// Message returns the first line of err, which leaves out any stack.
func Message(err error) string {
	line, _, _ := strings.Cut(err.Error(), "\n")
	return Printable(line)
}

// Build describes this program's target and compiler, as in "linux/amd64 v3, go1.26.0".
func Build() string {
	target := runtime.GOOS + "/" + runtime.GOARCH
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, s := range info.Settings {
			if s.Key == "GO"+strings.ToUpper(runtime.GOARCH) && s.Value != "" {
				target += " " + s.Value
			}
		}
	}
	return target + ", " + runtime.Version()
}
