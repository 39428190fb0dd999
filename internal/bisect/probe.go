package bisect

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"example.com/reprise/internal/codec"
	"example.com/reprise/internal/sim"
	"example.com/reprise/internal/tape"
	"example.com/reprise/internal/trace"
	"example.com/reprise/internal/wire"
	"example.com/reprise/schedule"
)

// ProbeCommand is the word that makes a program call Probe.
const ProbeCommand = "bisect-probe"

// A probe starts its output with a line of greeting and protocol. Then each
// request has one reply, and both are a kind, a uint32 length and a payload.
const (
	greeting = "reprise bisect probe, protocol "
	protocol = "1"

	askStart    = 'S' // a replay's header and a snapshot; the reply is the build
	askPopulate = 'P' // nothing; the reply is the hash of a new world, and an empty text
	askTick     = 'T' // inputs; the reply is a hash, and the text of any failure
	askTrace    = 'R' // nothing; the reply is the trace of the latest of those two
	replyOK     = '+'
	replyError  = '-'

	maxMessage = trace.MaxSize
)

var le = binary.LittleEndian

func send(w io.Writer, kind byte, payload []byte) error {
	if len(payload) > maxMessage {
		return fmt.Errorf("a message has %d bytes; the limit is %d", len(payload), maxMessage)
	}
	_, err := w.Write(wire.AppendBytes([]byte{kind}, payload))
	return err
}

func receive(r io.Reader) (kind byte, payload []byte, err error) {
	var head [5]byte
	if _, err := io.ReadFull(r, head[:]); err != nil {
		return 0, nil, err
	}
	n := int64(le.Uint32(head[1:]))
	if n > maxMessage {
		return 0, nil, fmt.Errorf("a message claims %d bytes; the limit is %d", n, maxMessage)
	}
	var b bytes.Buffer // grows with what arrives, not with what is claimed
	if _, err := io.CopyN(&b, r, n); err != nil {
		return 0, nil, io.ErrUnexpectedEOF
	}
	return head[0], b.Bytes(), nil
}

// Probe is one build's side of a bisection: it obeys the requests on src until
// that ends. find returns the definition with a name.
func Probe(src io.Reader, dst io.Writer, find func(name string) (*sim.Definition, error), opts schedule.Options) error {
	if _, err := io.WriteString(dst, "\n"+greeting+protocol+"\n"); err != nil {
		return err
	}
	p := probe{find: find, opts: opts}
	defer p.close()
	for requests := bufio.NewReader(src); ; {
		kind, payload, err := receive(requests)
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		if reply, failure := p.obey(kind, payload); failure != nil {
			err = send(dst, replyError, wire.AppendText(nil, wire.Message(failure)))
		} else {
			err = send(dst, replyOK, reply)
		}
		if err != nil {
			return err
		}
	}
}

type probe struct {
	find  func(name string) (*sim.Definition, error)
	opts  schedule.Options
	in    *sim.Instance
	trace trace.Trace
}

func (p *probe) close() {
	if p.in != nil {
		p.in.Close()
	}
}

func (p *probe) obey(kind byte, payload []byte) ([]byte, error) {
	switch {
	case kind == askStart && p.in == nil:
		return wire.AppendText(nil, wire.Build()), p.start(&wire.Reader{Rest: payload})
	case kind == askPopulate && p.in != nil:
		fresh, err := p.in.Def.New(p.in.Params, p.in.Core.Seed, p.opts)
		if err != nil {
			return nil, err
		}
		defer fresh.Close()
		p.trace.Hold(fresh)
		return wire.AppendText(bytes.Clone(p.trace.Stages[0].Hash[:]), ""), nil
	case kind == askTick && p.in != nil:
		r := wire.Reader{Rest: payload}
		inputs := r.Inputs(nil)
		if err := errors.Join(r.End(), p.in.Core.Ready()); err != nil {
			return nil, err
		}
		var hash [16]byte
		if err := p.trace.Record(p.in, inputs); err == nil {
			hash = p.in.World.Hash()
		} else if p.in.Core.Failed == nil {
			return nil, err
		}
		return wire.AppendText(hash[:], p.trace.Failure), nil
	case kind == askTrace && len(p.trace.Stages) > 0:
		return p.trace.Encode()
	}
	return nil, fmt.Errorf("a request of kind %#02x is out of place", kind)
}

func startRequest(t *tape.Tape, k tape.Keyframe) ([]byte, error) {
	b := le.AppendUint32(le.AppendUint32(wire.AppendText(nil, t.Name), uint32(t.Version)), uint32(t.Rate))
	b, err := t.Input.AppendBinary(le.AppendUint16(b, uint16(t.Players)))
	if err != nil {
		return nil, err
	}
	buf := bytes.NewBuffer(b)
	_, err = buf.ReadFrom(io.LimitReader(t.Snapshot(k), maxMessage))
	return buf.Bytes(), err
}

func (p *probe) start(r *wire.Reader) (err error) {
	h := tape.Header{Name: r.Text(), Version: int(r.Uint(4)), Rate: int(r.Uint(4)), Players: int(r.Uint(2))}
	if h.Input, r.Rest, err = codec.ParseSchema(r.Rest); err != nil {
		return err
	}
	def, err := p.find(h.Name)
	if err != nil {
		return err
	}
	if err := h.Admit(def); err != nil {
		return err
	}
	p.in, err = def.Read(bytes.NewReader(r.Rest), p.opts)
	return err
}
