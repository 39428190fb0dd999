package tape

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"sort"
	"strings"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/codec"
	"example.com/reprise/internal/sim"
	"example.com/reprise/internal/wire"
)

// A Header says what a replay is of. The parameters are in its keyframes.
type Header struct {
	Name    string
	Version int
	Rate    int
	Players int
	Seed    uint64
	Build   string // of the program that recorded it
	Input   *codec.Schema
}

// An Ending says how a replay ends.
type Ending int

// The endings. With each, the ticks up to Tape.Last are whole.
const (
	Cut     Ending = iota // the recorder was killed or is still running, or the file was cut
	Closed                // the recorder was closed
	Failed                // a system failed in the tick after the last
	Damaged               // bytes have changed
)

func (e Ending) String() string { return [...]string{"cut", "closed", "failed", "damaged"}[e] }

// A Keyframe is a snapshot inside a replay.
type Keyframe struct {
	Tick       uint64
	Hash       ecs.Hash
	start, end int64
}

// A Tick is the record of one tick.
type Tick struct {
	Tick   uint64
	Inputs []sim.Input
	Hash   ecs.Hash // zero if the tick failed
}

// A Tape is a replay whose records have been checked and indexed. It never
// changes, and is safe for concurrent use.
type Tape struct {
	Header
	// First is the tick of the state that it starts from, and Last its last whole tick.
	First, Last uint64
	Keyframes   []Keyframe // in order; the first is at First
	Ending      Ending
	Reason      string // the system's error if Failed, and what is wrong where if Damaged

	src    io.ReaderAt
	size   int64
	ticks  []int64 // the offset of each tick's record, and of the failure's
	closer io.Closer
}

// OpenFile is Open for a path. Close the result.
func OpenFile(path string) (*Tape, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	var t *Tape
	info, err := f.Stat()
	if err == nil && !info.Mode().IsRegular() {
		err = errors.New("a replay must be a regular file")
	} else if err == nil {
		t, err = Open(f, info.Size())
	}
	if err != nil {
		f.Close()
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	t.closer = f
	return t, nil
}

// Close closes the file of a tape from OpenFile.
func (t *Tape) Close() error {
	if t.closer == nil {
		return nil
	}
	return t.closer.Close()
}

// Open reads a replay once through, and keeps 8 bytes per tick. A replay that is
// cut or damaged after its first keyframe opens, and has that Ending.
func Open(src io.ReaderAt, size int64) (*Tape, error) {
	t := &Tape{src: src, size: size}
	r := t.records(0, size, 1<<16)
	start := make([]byte, max(0, min(size, int64(preamble))))
	if err := r.fill(start); err != nil {
		return nil, err
	}
	switch {
	case !strings.HasPrefix(Magic, string(start[:min(len(start), len(Magic))])):
		return nil, errors.New("this is not a replay")
	case len(start) < preamble:
		return nil, fmt.Errorf("the replay is cut off at byte %d, before the state that it starts from is whole", size)
	case le.Uint32(start[len(Magic):]) != Format:
		return nil, fmt.Errorf("the replay has format %d, and this program reads format %d; use the release that recorded it", le.Uint32(start[len(Magic):]), Format)
	}
	r.offset = int64(preamble)
	s := scanner{Tape: t}
	at, err := s.scan(&r)
	if errors.As(err, new(damage)) {
		t.Ending, t.Reason = Damaged, fmt.Sprintf("at byte %d: %v", at, err)
	} else if !errors.Is(err, io.EOF) && !errors.Is(err, errCut) {
		return nil, err
	}
	switch {
	case len(t.Keyframes) > 0:
		return t, nil
	case t.Ending == Damaged:
		return nil, fmt.Errorf("the replay is damaged %s", t.Reason)
	}
	return nil, fmt.Errorf("the replay is cut off at byte %d, before the state that it starts from is whole", size)
}

func (t *Tape) records(start, end int64, buffer int) records {
	return records{src: bufio.NewReaderSize(io.NewSectionReader(t.src, start, end-start), buffer), offset: start, end: end}
}

// Describe says in a clause how the replay ends.
func (t *Tape) Describe() string {
	switch t.Ending {
	case Cut:
		return fmt.Sprintf("the replay is cut off after tick %d, at byte %d", t.Last, t.size)
	case Failed:
		return fmt.Sprintf("the replay ends with a failure after tick %d: %s", t.Last, t.Reason)
	case Damaged:
		return fmt.Sprintf("the replay is damaged after tick %d, %s", t.Last, t.Reason)
	}
	return fmt.Sprintf("the replay ends at tick %d", t.Last)
}

// End returns the last tick that has inputs: Last, or the one after if it failed.
func (t *Tape) End() uint64 {
	if t.Ending == Failed {
		return t.Last + 1
	}
	return t.Last
}

// Tick reads the record of a tick from First+1 to End.
func (t *Tape) Tick(n uint64) (Tick, error) {
	if n <= t.First || n > t.End() {
		return Tick{}, t.outside(n)
	}
	r := t.records(t.ticks[n-t.First-1], t.size, 256)
	kind, payload, err := r.next()
	if err != nil {
		return Tick{}, fmt.Errorf("reading tick %d again: %w", n, err)
	}
	tick, _, err := parseTick(kind, payload, nil)
	return tick, err
}

// Hash returns the recorded hash of a tick from First to Last.
func (t *Tape) Hash(n uint64) (ecs.Hash, error) {
	if n == t.First {
		return t.Keyframes[0].Hash, nil
	}
	tick, err := t.Tick(n)
	return tick.Hash, err
}

func (t *Tape) outside(tick uint64) error {
	return fmt.Errorf("tick %d is out of range: it starts from tick %d, and %s", tick, t.First, t.Describe())
}

// Before returns the last keyframe that is not after tick, or else the first.
func (t *Tape) Before(tick uint64) Keyframe {
	return t.Keyframes[max(0, sort.Search(len(t.Keyframes), func(i int) bool { return t.Keyframes[i].Tick > tick })-1)]
}

// Snapshot returns a keyframe as the bytes of a snapshot file.
func (t *Tape) Snapshot(k Keyframe) io.Reader {
	return &parts{records: t.records(k.start, k.end, 4096)}
}

func parseTick(kind byte, payload []byte, inputs []sim.Input) (tick Tick, failure string, err error) {
	r := wire.Reader{Rest: payload}
	if tick.Tick = r.Uint(8); kind == kindTick {
		tick.Hash = r.Hash()
	} else {
		failure = r.Text()
	}
	tick.Inputs = r.Inputs(inputs)
	return tick, failure, r.End()
}

// A scanner checks that records make sense in their order, and indexes them.
type scanner struct {
	*Tape
	hash   ecs.Hash // after Last
	parts  int64    // where the keyframe under way starts, or 0
	inputs []sim.Input
}

// scan returns why it stopped, and the offset of that record.
func (s *scanner) scan(r *records) (int64, error) {
	for {
		at := r.offset
		if s.Ending != Cut && at < r.end {
			return at, damaged("bytes follow the last record")
		}
		kind, payload, err := r.next()
		if err != nil {
			return at, err
		}
		if err := s.add(kind, payload, at); err != nil {
			return at, damage{err}
		}
	}
}

func (s *scanner) add(kind byte, payload []byte, at int64) error {
	started := len(s.Keyframes) > 0
	switch {
	case s.Input == nil:
		if kind == kindHeader {
			return s.header(payload)
		}
	case kind == kindPart:
		if s.parts == 0 {
			s.parts = at
		}
		return nil
	case s.parts != 0:
		if kind == kindKeyframe {
			return s.keyframe(payload, at)
		}
	case started && (kind == kindTick || kind == kindFailure):
		return s.tick(kind, payload, at)
	case started && kind == kindEnd && len(payload) == 0:
		s.Ending = Closed
		return nil
	}
	return fmt.Errorf("a record of kind %#02x is out of place", kind)
}

func (s *scanner) header(payload []byte) (err error) {
	r := wire.Reader{Rest: payload}
	name, version, rate, players, seed, build := r.Text(), r.Uint(4), r.Uint(4), r.Uint(2), r.Uint(8), r.Text()
	if r.Err != nil {
		return r.Err
	}
	if version > math.MaxInt32 || rate < 1 || rate > math.MaxInt32 || players > sim.MaxPlayers {
		return errors.New("the version, rate or number of players is out of range")
	}
	s.Header = Header{Name: name, Version: int(version), Rate: int(rate), Players: int(players), Seed: seed, Build: build}
	if s.Input, r.Rest, err = codec.ParseSchema(r.Rest); err != nil {
		return err
	}
	return r.End()
}

func (s *scanner) keyframe(payload []byte, at int64) error {
	r := wire.Reader{Rest: payload}
	k := Keyframe{Tick: r.Uint(8), Hash: r.Hash(), start: s.parts, end: at}
	switch err := r.End(); {
	case err != nil:
		return err
	case k.Tick > math.MaxInt64:
		return fmt.Errorf("tick %d is out of range", k.Tick)
	case len(s.Keyframes) == 0:
		s.First, s.Last, s.hash = k.Tick, k.Tick, k.Hash
	case k.Tick != s.Last || k.Hash != s.hash:
		return errors.New("a keyframe is not of the tick before it")
	}
	s.Keyframes, s.parts = append(s.Keyframes, k), 0
	return nil
}

func (s *scanner) tick(kind byte, payload []byte, at int64) error {
	tick, failure, err := parseTick(kind, payload, s.inputs[:0])
	if err != nil {
		return err
	}
	if tick.Tick != s.Last+1 {
		return fmt.Errorf("tick %d follows tick %d", tick.Tick, s.Last)
	}
	for _, in := range tick.Inputs {
		if rest, err := s.Input.Skip(in.Value, 1); err != nil || len(rest) > 0 || in.Player >= s.Players {
			return fmt.Errorf("the input of player %d does not fit the header", in.Player)
		}
	}
	s.inputs, s.ticks = tick.Inputs, append(s.ticks, at)
	if kind == kindFailure {
		s.Ending, s.Reason = Failed, failure
	} else {
		s.Last, s.hash = tick.Tick, tick.Hash
	}
	return nil
}
