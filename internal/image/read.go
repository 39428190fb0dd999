package image

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"

	"example.com/reprise/internal/codec"
	"example.com/reprise/internal/engine"
)

const (
	maxReaders = 4096
	maxTick    = 1 << 62 // far enough from wrapping round for any run
	maxSerial  = 1<<64 - 1<<48
)

// A Reader reads one snapshot, and not a byte more. It checks all that can be
// checked without the Go types, which includes the shape that an engine.Loader
// takes on trust.
type Reader struct {
	Header
	// Whole makes it an error for anything to follow the snapshot.
	Whole bool

	frameReader
	alive []engine.Mask
	mask  engine.Mask // of the latest page
}

// NewReader reads the header. Follow it with either Image or Load.
func NewReader(src io.Reader) (*Reader, error) {
	r := &Reader{frameReader: frameReader{src: src}}
	r.start()
	r.header()
	if r.err != nil {
		return nil, r.err
	}
	return r, nil
}

// Open calls use with a reader of a file that holds one snapshot and no more.
func Open(path string, use func(*Reader) error) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer f.Close()
	r, err := NewReader(f)
	if err == nil {
		r.Whole = true
		err = use(r)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// Offset returns the number of bytes read so far.
func (r *Reader) Offset() int64 { return r.offset }

func (r *Reader) header() {
	// A schema takes far more memory than bytes, so the header is never compressed.
	r.Compressed, r.compressed = r.compressed, false
	r.Name = r.name(true)
	r.Version = r.count("the version", math.MaxInt32)
	r.Rate = r.count("the rate", math.MaxInt32)
	if r.Tick, r.Seed = r.u64(), r.u64(); r.Tick > maxTick {
		r.fail("the tick is %d", r.Tick)
	}
	copy(r.Hash[:], r.take(len(r.Hash)))
	r.After = r.name(true)
	r.ParamsSchema = r.schema()
	r.Params = bytes.Clone(r.blob("the size of the parameters", maxParams))
	if r.ParamsSchema != nil {
		if err := checkValues(r.ParamsSchema, r.Params, 1); err != nil {
			r.fail("parameters: %w", err)
		}
	} else if len(r.Params) > 0 {
		r.fail("the parameters have no schema")
	}
	r.Entities = r.count("the number of entities", engine.MaxEntities)
	r.BlockCount = r.count("the number of pages", engine.MaxEntities/engine.PageSize)
	for n := r.count("the number of sections", engine.MaxSections); n > 0 && r.err == nil; n-- {
		r.Sections = append(r.Sections, r.section())
	}
	r.boundary("the header")
	r.compressed = r.Compressed
}

func (r *Reader) section() *Section {
	s := &Section{Key: Key{engine.Class(r.count("a class", int(engine.Change))), r.name(false)}, Schema: r.schema()}
	s.Len = r.count("a number of values", engine.MaxEntities)
	s.PageCount = r.count("a number of pages", engine.MaxEntities/engine.PageSize)
	s.TimerCount = r.count("a number of timers", math.MaxInt32)
	var ok bool
	switch s.Class {
	case engine.Component:
		ok = s.TimerCount == 0 && s.Len <= r.Entities && s.PageCount <= r.BlockCount
	case engine.Resource:
		ok = s.TimerCount == 0 && s.Len == 1 && s.PageCount == 1
	case engine.Event:
		ok = s.PageCount == 0 && s.Len <= engine.MaxEvents
	case engine.Change:
		ok = s.PageCount == 0 && s.Len <= engine.MaxEvents && s.TimerCount == 0 && changedValue(s.Schema) != nil
	}
	if !ok || s.Schema == nil {
		r.fail("%v cannot be as the header describes it", s)
	}
	if n := len(r.Sections); n > 0 && r.Sections[n-1].Compare(s.Key) >= 0 {
		r.fail("%v is repeated or out of order", s)
	}
	return s
}

// changePrefix is the size of what precedes the value in an ecs.Change.
const changePrefix = 9

// changedValue returns the schema of T if s is that of an ecs.Change[T], else nil.
func changedValue(s *codec.Schema) *codec.Schema {
	if s == nil || len(s.Fields) != 3 || s.Fields[0].Schema.Kind != codec.Entity || s.Fields[1].Schema.Kind != codec.Bool {
		return nil
	}
	return s.Fields[2].Schema
}

func (r *Reader) name(optional bool) string {
	name := string(r.blob("the length of a name", engine.MaxName))
	if err := engine.CheckName(name); err != nil && (name != "" || !optional) {
		r.fail("%w", err)
	}
	return name
}

func (r *Reader) schema() *codec.Schema {
	b := r.blob("the size of a schema", maxSchema)
	if len(b) == 0 {
		return nil
	}
	s, rest, err := codec.ParseSchema(b)
	if err != nil {
		r.fail("%w", err)
		return nil
	}
	if len(rest) > 0 {
		r.fail("%d bytes follow a schema", len(rest))
	}
	return s
}

func checkValues(s *codec.Schema, b []byte, n int) error {
	rest, err := s.Skip(b, n)
	if err == nil && len(rest) > 0 {
		err = fmt.Errorf("%d bytes follow the last value", len(rest))
	}
	return err
}

// A sink takes a snapshot's body piece by piece. What it is given is good only
// during the call, and values have yet to be checked against their schema.
type sink interface {
	block(alive *engine.Mask, kind uint64, gens []byte) error
	page(s *Section, n uint32, mask *engine.Mask, values []byte) error
	events(s *Section, st Stream, log []byte) error
	timer(s *Section, id engine.TimerID, event []byte) error
}

func (r *Reader) body(to sink) error {
	r.blocks(to)
	for _, s := range r.Sections {
		if r.err != nil {
			break
		}
		if s.IsStore() {
			r.pages(s, to)
		} else {
			r.stream(s, to)
		}
		if r.err != nil {
			return fmt.Errorf("%v: %w", s, r.err)
		}
	}
	if r.boundary("the last section"); r.Whole && r.err == nil {
		if _, err := io.ReadFull(r.src, make([]byte, 1)); err == nil {
			r.fail("the file goes on past its end, at byte %d", r.offset)
		} else if !errors.Is(err, io.EOF) {
			return err
		}
	}
	return r.err
}

func (r *Reader) readMask() {
	if b := r.take(engine.PageSize / 8); r.err == nil {
		for i := range r.mask {
			r.mask[i] = le.Uint64(b[8*i:])
		}
	}
}

func (r *Reader) blocks(to sink) {
	living := 0
	for n := 0; n < r.BlockCount && r.err == nil; n++ {
		r.readMask()
		kind, count := r.u64(), r.mask.Count()
		gens := r.take(4 * engine.PageSize)
		if count == 0 && kind != 0 || count > 0 && kind&1 == 0 {
			r.fail("page %d has %d entities and the kind %#x", n, count, kind)
		}
		if r.err == nil && someZero(gens) {
			for slot := range r.mask.Slots() {
				if le.Uint32(gens[4*slot:]) == 0 {
					r.fail("entity %d is alive with generation 0", n<<engine.PageBits|int(slot))
				}
			}
		}
		if r.err == nil {
			r.alive, living = append(r.alive, r.mask), living+count
			r.err = to.block(&r.mask, kind, gens)
		}
	}
	if living != r.Entities {
		r.fail("%d entities are alive, not %d", living, r.Entities)
	}
}

// someZero reports whether any 32-bit word is zero. Subtracting 1 sets a word's
// top bit afresh only then.
func someZero(b []byte) bool {
	const ones = 1<<32 | 1
	var found uint64
	for ; len(b) >= 32; b = b[32:] {
		w, x, y, z := le.Uint64(b), le.Uint64(b[8:]), le.Uint64(b[16:]), le.Uint64(b[24:])
		found |= (w-ones)&^w | (x-ones)&^x | (y-ones)&^y | (z-ones)&^z
	}
	return found&(ones<<31) != 0
}

func (r *Reader) pages(s *Section, to sink) {
	allowed := r.alive
	if s.Class == engine.Resource {
		allowed = []engine.Mask{{1}}
	}
	total, next := 0, 0
	for range s.PageCount {
		n := r.count("a page's number", len(allowed)-1)
		r.readMask()
		if r.err != nil {
			return
		}
		var stray uint64
		for i, word := range &r.mask {
			stray |= word &^ allowed[n][i]
		}
		count := r.mask.Count()
		if n < next || count == 0 || stray != 0 {
			r.fail("page %d is out of order, is empty, or has values of dead entities", n)
		}
		values := r.values(s, count)
		if r.err != nil {
			return
		}
		r.err = to.page(s, uint32(n), &r.mask, values)
		total, next = total+count, n+1
	}
	if total != s.Len {
		r.fail("there are %d values, not %d", total, s.Len)
	}
}

func (r *Reader) values(s *Section, count int) []byte {
	size := r.count("a size", maxValues)
	least := int64(count) * int64(s.Schema.MinSize())
	if _, fixed := s.Schema.FixedSize(); int64(size) < least || int64(size) > least && (fixed || count == 0) {
		r.fail("%d values cannot take %d bytes", count, size)
	}
	return r.take(size)
}

func (r *Reader) stream(s *Section, to sink) {
	st := Stream{Fresh: r.count("the start of the latest events", s.Len), Serial: r.u64()}
	if st.Serial > maxSerial || st.Serial > 0 && s.Class == engine.Change {
		r.fail("the latest timer is number %d", st.Serial)
	}
	for i := range r.count("the number of readers", maxReaders) {
		u := Unread{r.name(false), r.count("the number of unread events", s.Len)}
		if u.Count == 0 || i > 0 && st.Unread[i-1].System >= u.System {
			r.fail("reader %q is out of order or has nothing to read", u.System)
			return
		}
		st.Unread = append(st.Unread, u)
	}
	if log := r.values(s, s.Len); r.err == nil {
		r.err = to.events(s, st, log)
	}
	var last engine.TimerID
	for i := 0; i < s.TimerCount && r.err == nil; i++ {
		id := engine.TimerID{Due: r.u64(), Serial: r.u64()}
		if id.Due <= r.Tick || id.Due-r.Tick > engine.MaxDelay || id.Serial == 0 || id.Serial > st.Serial || CompareTimers(last, id) >= 0 {
			r.fail("timer %d, due at tick %d, is out of range or out of order", id.Serial, id.Due)
		}
		if event := r.values(s, 1); r.err == nil {
			r.err = to.timer(s, id, event)
		}
		last = id
	}
}

// CompareTimers gives the order in which timers are delivered.
func CompareTimers(a, b engine.TimerID) int {
	return slices.Compare([]uint64{a.Due, a.Serial}, []uint64{b.Due, b.Serial})
}
