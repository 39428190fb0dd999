package trace

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"

	"github.com/zeebo/xxh3"

	"example.com/reprise/internal/atomicfile"
	"example.com/reprise/internal/codec"
	"example.com/reprise/internal/wire"
)

// Magic starts every trace.
const Magic = "\x89RPTRAC\n"

// Format is the version of the byte form.
const Format = 1

// MaxSize bounds the byte form.
const MaxSize = 1 << 30

// maxStages allows for the most systems that a schedule may have.
const maxStages = 1 + 4096

var le = binary.LittleEndian

// Encode returns the byte form: a compressed snapshot for each stage that
// changed anything.
func (t *Trace) Encode() ([]byte, error) {
	b := le.AppendUint32(wire.AppendText(le.AppendUint32([]byte(Magic), Format), t.Name), uint32(t.Version))
	b = le.AppendUint64(wire.AppendText(b, cmp.Or(t.Build, wire.Build())), t.Tick)
	b, err := t.Input.AppendBinary(b)
	if err != nil {
		return nil, err
	}
	b = le.AppendUint32(wire.AppendText(wire.AppendInputs(b, t.Inputs), t.Failure), uint32(len(t.Stages)))
	for i := range t.Stages {
		s := &t.Stages[i]
		var state []byte
		if i == 0 || s.Hash != t.Stages[i-1].Hash {
			if state, err = s.encode(true); err != nil {
				return nil, err
			}
		}
		if len(state) > MaxSize-len(b)-2*wire.MaxText {
			return nil, fmt.Errorf("the trace of tick %d would take more than %d bytes; reproduce the fault in a smaller world", t.Tick, MaxSize)
		}
		b = wire.AppendBytes(append(wire.AppendText(b, s.System), s.Hash[:]...), state)
	}
	return le.AppendUint64(b, xxh3.Hash(b)), nil
}

// Decode reads the byte form, which may be anything. The trace keeps data. The
// snapshots in it are unpacked and checked only when they are compared.
func Decode(data []byte) (*Trace, error) {
	const preamble = len(Magic) + 4
	end := len(data) - 8
	switch {
	case !bytes.HasPrefix(data, []byte(Magic)):
		return nil, errors.New("this is not a trace")
	case len(data) > MaxSize:
		return nil, fmt.Errorf("a trace has at most %d bytes", MaxSize)
	case end >= preamble && le.Uint32(data[len(Magic):]) != Format:
		return nil, fmt.Errorf("the trace has format %d, and this program reads format %d", le.Uint32(data[len(Magic):]), Format)
	case end < preamble || le.Uint64(data[end:]) != xxh3.Hash(data[:end]):
		return nil, errors.New("the trace is cut off or damaged")
	}
	t, err := decode(&wire.Reader{Rest: data[preamble:end]})
	if err != nil {
		return nil, fmt.Errorf("the trace is malformed: %w", err)
	}
	return t, nil
}

func decode(r *wire.Reader) (t *Trace, err error) {
	t = &Trace{Name: r.Text(), Version: int(min(r.Uint(4), math.MaxInt32)), Build: r.Text(), Tick: r.Uint(8)}
	if t.Input, r.Rest, err = codec.ParseSchema(r.Rest); err != nil {
		return nil, cmp.Or(r.Err, err)
	}
	t.Inputs, t.Failure = r.Inputs(nil), r.Text()
	count := r.Uint(4)
	if count < 1 || count > maxStages {
		return nil, cmp.Or(r.Err, fmt.Errorf("it has %d stages, and must have from 1 to %d", count, maxStages))
	}
	for i := 0; i < int(count) && r.Err == nil; i++ {
		s := Stage{System: r.Text(), Hash: r.Hash(), saved: r.Bytes()}
		if len(s.saved) == 0 && i > 0 && s.Hash == t.Stages[i-1].Hash {
			s.saved = t.Stages[i-1].saved
		}
		if len(s.saved) == 0 || (s.System == "") != (i == 0) {
			r.Fail(fmt.Errorf("stage %d lacks its state or has the wrong name", i))
		}
		t.Stages = append(t.Stages, s)
	}
	return t, r.End()
}

// Save writes the byte form to a file, whole or not at all.
func (t *Trace) Save(path string) error {
	data, err := t.Encode()
	if err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// Load reads a file that Save wrote.
func Load(path string) (*Trace, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	data, err := io.ReadAll(io.LimitReader(f, MaxSize+1))
	if err != nil {
		return nil, err
	}
	t, err := Decode(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return t, nil
}
