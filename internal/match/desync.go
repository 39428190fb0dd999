package match

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"strings"
	"time"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/sim"
	"example.com/reprise/internal/trace"
	"example.com/reprise/internal/wire"
	"example.com/reprise/schedule"
	"example.com/reprise/snapshot"
)

// resyncGap is the least time between two traces, and between two snapshots for
// one client: a client cannot make the server work harder by claiming desyncs.
const resyncGap = time.Second

// A Desync is the first confirmed tick that a client computed differently.
type Desync struct {
	Tick   uint64
	Player int
	System string
	Name   string // of the component, resource or event
	Entity ecs.Entity
	Field  string
	Text   string // the whole report, with the server's values on the left

	ServerTrace, ClientTrace []byte // either may be empty
}

func (d *Desync) describe(diff *snapshot.Report) {
	if diff != nil && len(diff.Differences) > 0 {
		first := diff.Differences[0]
		d.Name, d.Entity, d.Field = first.Name, first.Entity, first.Path
	}
}

// takeMismatch finds the first tick at which a client's hashes are not the
// server's, and answers with its trace and then a snapshot.
func (s *Server) takeMismatch(now time.Duration, p *Peer, r *reader) error {
	agreed, n := r.tick(), r.uvarint(MaxHashEvery)
	if n == 0 || agreed+n > s.in.Core.Tick {
		r.Fail(errors.New("a mismatch has no hashes, or some of ticks to come"))
	}
	d := &Desync{Tick: agreed + n, Player: p.player}
	for tick := agreed + 1; tick <= agreed+n && r.Err == nil; tick++ {
		if hash, f := r.Hash(), s.frames.at(tick); f != nil && f.hash != hash {
			d.Tick = min(d.Tick, tick)
		}
	}
	if err := r.End(); err != nil {
		return err
	}
	s.settle(p)
	err := errors.New("it traces one desync a second")
	if now >= s.nextTrace {
		s.nextTrace = now + resyncGap
		d.ServerTrace, err = s.trace(d.Tick)
	}
	why := ""
	if err != nil {
		why = wire.Message(err)
	}
	p.send(append(wire.AppendText(binary.AppendUvarint([]byte{kindTrace}, d.Tick), why), d.ServerTrace...))
	p.traced, p.waitsState, p.wantsState = d, true, p.synced+resyncGap
	return nil
}

// trace runs a past tick again. It uses an instance of its own, since a fault
// that causes desyncs could also disturb the match's.
func (s *Server) trace(tick uint64) ([]byte, error) {
	rate := uint64(s.def.Rate)
	from := s.kept.At(max((tick-1)/rate*rate, s.first))
	if from == nil || from.Tick() >= tick {
		return nil, fmt.Errorf("the tick is more than %d s old", keptSeconds-1)
	}
	var state bytes.Buffer
	if err := snapshot.Write(&state, from, snapshot.Options{}); err != nil {
		return nil, err
	}
	in, err := s.def.Read(&state, schedule.Options{Workers: 1})
	if err != nil {
		return nil, err
	}
	defer in.Close()
	for in.Core.Tick+1 < tick {
		if err := in.Step(s.frames.at(in.Core.Tick + 1).inputs); err != nil {
			return nil, err
		}
	}
	data, err := traceStep(in, s.frames.at(tick).inputs)
	if err == nil && (in.Core.Failed != nil || in.World.Hash() != s.frames.at(tick).hash) {
		return nil, errors.New("the server cannot repeat the tick itself; look for state outside the world with synctest")
	}
	return data, err
}

func traceStep(in *sim.Instance, inputs []sim.Input) ([]byte, error) {
	data, err := trace.Step(in, inputs)
	if len(data) > MaxTrace {
		return nil, fmt.Errorf("the trace takes %d bytes; the limit is %d", len(data), MaxTrace)
	}
	return data, err
}

// takeFinding takes a client's comparison of the two traces. The server keeps the
// client's trace but never unpacks it, as that could take any amount of memory.
func (s *Server) takeFinding(p *Peer, r *reader) error {
	d := *p.traced
	d.System, d.Name, d.Entity, d.Field = r.Text(), r.Text(), ecs.EntityFromBits(r.Uint(8)), r.Text()
	text := r.Bytes()
	lines := strings.Split(string(text[:min(len(text), wire.MaxText)]), "\n")
	for i := range lines {
		lines[i] = wire.Printable(strings.TrimSpace(lines[i]))
	}
	d.Text, d.ClientTrace = strings.Join(lines, "\n  "), r.rest()
	if r.Err == nil {
		*p.traced = d
		s.settle(p)
	}
	return r.Err
}

// settle reports a peer's desync, whether or not its finding has come.
func (s *Server) settle(p *Peer) {
	d := p.traced
	if p.traced = nil; d == nil || s.cfg.OnDesync == nil {
		return
	}
	if d.Text == "" {
		d.Text = fmt.Sprintf("tick %d: the client's hash differs, and it sent no trace", d.Tick)
	}
	s.cfg.OnDesync(d)
}

// mismatch stops the client at a confirmed tick whose hash is wrong, or that
// failed, and sends its hash of each tick since the last that was agreed.
func (c *Client) mismatch(tick uint64) {
	b := binary.AppendUvarint(binary.AppendUvarint([]byte{kindMismatch}, c.agreed), tick-c.agreed)
	for t := c.agreed + 1; t <= tick; t++ {
		var hash ecs.Hash
		if cp := c.ring.At(t); cp != nil {
			hash = cp.Hash()
		}
		b = append(b, hash[:]...)
	}
	c.phase, c.suspect = tracing, tick
	c.Stats.Desyncs++
	c.send(b)
}

func (c *Client) takeTrace(r *reader) error {
	d := &Desync{Tick: r.tick(), Player: c.player}
	why := r.Text()
	if d.ServerTrace = r.rest(); d.Tick <= c.agreed || d.Tick > c.suspect {
		r.Fail(fmt.Errorf("a trace is of tick %d, which is not in doubt", d.Tick))
	}
	if r.Err != nil {
		return r.Err
	}
	if why != "" {
		d.Text = fmt.Sprintf("tick %d: the hashes differ, and the server has no trace: %s", d.Tick, why)
	} else if err := c.compare(d); err != nil {
		d.Text = fmt.Sprintf("tick %d: the hashes differ, and the traces cannot be compared: %s", d.Tick, wire.Message(err))
	}
	b := wire.AppendText(wire.AppendText([]byte{kindFinding}, d.System), d.Name)
	b = wire.AppendText(wire.AppendText(le.AppendUint64(b, d.Entity.Bits()), d.Field), d.Text)
	c.send(append(b, d.ClientTrace...))
	c.phase = loading
	if c.cfg.OnDesync != nil {
		c.cfg.OnDesync(d)
	}
	return nil
}

// compare runs the tick of d again, system by system, against the server's trace.
func (c *Client) compare(d *Desync) error {
	const listed = 10
	theirs, err := trace.Decode(d.ServerTrace)
	if err != nil {
		return err
	}
	f, shown := c.frames.at(d.Tick), c.in.Core.Tick
	if f == nil || !c.ring.Restore(d.Tick-1) {
		return errors.New("the client no longer has the tick")
	}
	defer c.ring.Restore(shown)
	if d.ClientTrace, err = traceStep(c.in, f.inputs); err != nil {
		return err
	}
	ours, err := trace.Decode(d.ClientTrace)
	if err != nil {
		return err
	}
	report, err := trace.Compare(theirs, ours, listed)
	if err != nil {
		return err
	}
	if report == nil {
		// This run is right, so the first can be compared with it, but only at its end.
		report = &trace.Report{Tick: d.Tick, What: "the fault did not repeat, so the host changed the world or a system used state outside it"}
		if first := c.ring.At(d.Tick); first != nil && c.in.Core.Failed == nil {
			report.Diff = snapshot.Diff(c.in.World, first, snapshot.DiffOptions{Limit: listed})
		}
	}
	d.System, d.Text = report.System, report.String()
	d.describe(report.Diff)
	return nil
}
