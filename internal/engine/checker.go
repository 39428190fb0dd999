package engine

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"unsafe"
)

// Checked mode keeps abandoned buffers under watch for two ticks, and for
// longer while they fit in this many bytes.
const watchBytes = 1 << 20

// A Checker is checked mode. It keeps a checkpoint of the world and compares
// the pages that nobody was entitled to write with it. Each page that was open
// for writing is then moved to new memory, so that a pointer kept into it hits
// only the abandoned buffer, which the checker goes on comparing too.
type Checker struct {
	world   *World
	last    Checkpoint
	epoch   uint64 // the world's, when last was taken
	stale   []abandoned
	size    int
	regions []region
	scratch [2][]byte
}

type abandoned struct {
	store *Store
	data  unsafe.Pointer
	ids   []ID
	want  []byte
	tick  uint64
}

type region struct {
	start, end uintptr
	store      *Store
	id         ID
	path       string
}

// NewChecker returns a checker for w.
func NewChecker(w *World) *Checker { return &Checker{world: w} }

// where names a value for a message.
func where(s *Store, id ID) string {
	if s.Class == Resource {
		return s.String()
	}
	return fmt.Sprintf("%v of entity %v", &s.Section, id)
}

func (k *Checker) ids(s *Store, n uint32) []ID {
	if s.Class == Resource {
		return []ID{{}}
	}
	ids := make([]ID, 0, s.Pages[n].N)
	for slot := range s.Pages[n].Mask.Slots() {
		ids = append(ids, k.world.At(n<<PageBits|slot))
	}
	return ids
}

// Writes reports a write that went round the declared access. Call it when a
// system returns, before its queued changes are applied.
func (k *Checker) Writes() error {
	for _, s := range k.world.Stores {
		for n := range ones(s.occupied) {
			p := s.Pages[n]
			if p.version == 0 || p.saved.version != p.version {
				continue
			}
			if i := k.differs(s.Type, p.Data, p.N, s.Type.Bytes(&k.scratch[1], p.saved.Data, p.N)); i >= 0 {
				p.Touch()
				return fmt.Errorf("ecs: %s was written through read-only access, such as a Reader's span or a slice inside a value; use a Writer", where(s, k.ids(s, n)[i]))
			}
		}
	}
	for j := range k.last.Streams {
		st := k.world.Streams[j]
		old, n := k.keptEvents(st, &k.last.Streams[j])
		if st.Type.plain || n == 0 {
			continue
		}
		if i := k.differs(st.Type, st.Log.Data, n, st.Type.Bytes(&k.scratch[1], old, n)); i >= 0 {
			st.touch()
			return fmt.Errorf("ecs: %v, number %d was written through read-only access; copy a slice inside an event before changing it", &st.Section, i)
		}
	}
	for j, a := range k.stale {
		if i := k.differs(a.store.Type, a.data, len(a.ids), a.want); i >= 0 {
			k.size -= len(a.want)
			k.stale = slices.Delete(k.stale, j, j+1)
			return fmt.Errorf("ecs: %s was written through a pointer or span kept from an earlier system or tick; keep the Entity and look it up again", where(a.store, a.ids[i]))
		}
	}
	return nil
}

// keptEvents returns the checker's copy of the first n events of st. Short of a
// restore, a log only gains events at its end and loses them at its start, which
// moves every reader's place.
func (k *Checker) keptEvents(st *Stream, saved *SavedStream) (old unsafe.Pointer, n int) {
	dropped := 0
	if st.version != saved.version {
		if k.epoch != k.world.Epoch || len(st.Readers) == 0 {
			return nil, 0
		}
		dropped = saved.Next[0] - st.Readers[0].Next
	}
	if dropped == saved.Log.Len {
		return nil, 0
	}
	return st.Type.At(saved.Log.Data, dropped), saved.Log.Len - dropped
}

// differs returns the first of n values whose encoding is not in want, or -1.
func (k *Checker) differs(t *Type, data unsafe.Pointer, n int, want []byte) int {
	if bytes.Equal(t.Bytes(&k.scratch[0], data, n), want) {
		return -1
	}
	for i := range n - 1 {
		var same bool
		if want, same = bytes.CutPrefix(want, t.Bytes(&k.scratch[0], t.At(data, i), 1)); !same {
			return i
		}
	}
	return n - 1
}

// Values reports the first NaN or shared slice, and otherwise accepts the
// present state as the one to compare with.
func (k *Checker) Values() error {
	w := k.world
	if err := cmp.Or(k.findNaN(), k.findSharing()); err != nil {
		return err
	}
	for len(k.stale) > 0 && k.size > watchBytes && w.Tick-k.stale[0].tick > 1 {
		k.size -= len(k.stale[0].want)
		k.stale[0], k.stale = abandoned{}, k.stale[1:]
	}
	k.eachChanged(func(s *Store, n uint32, p *Page) bool {
		if s.Type.size > 0 {
			a := abandoned{s, p.Data, k.ids(s, n), s.Type.Append(nil, p.Data, p.N), w.Tick}
			k.stale, k.size = append(k.stale, a), k.size+len(a.want)
			p.buf, p.off = s.Type.alloc(p.cap), 0
			p.Data = p.buf
			s.Type.clone(p.Data, a.data, p.N)
		}
		return true
	})
	k.last.Capture(w)
	k.epoch = w.Epoch
	return nil
}

// eachChanged visits the pages that may differ from the checker's copy.
func (k *Checker) eachChanged(visit func(s *Store, n uint32, p *Page) bool) {
	for _, section := range k.world.Sections {
		s := section.Store
		if s == nil {
			continue
		}
		var old []*Page
		if k.last.World != nil {
			old = k.last.Pages[s.id]
		}
		for n := range ones(s.occupied) {
			p := s.Pages[n]
			if same := int(n) < len(old) && old[n] != nil && old[n].version == p.version; !same && !visit(s, n, p) {
				return
			}
		}
	}
}

func field(path string) string {
	if path == "" {
		return "the value"
	}
	return "field " + path
}

func (k *Checker) findNaN() (err error) {
	const advice = "is NaN; look for 0/0, Inf-Inf or the root of a negative number"
	k.eachChanged(func(s *Store, n uint32, p *Page) bool {
		if i, path, ok := s.Type.FirstNaN(p.Data, p.N); ok {
			err = fmt.Errorf("ecs: %s: %s %s", where(s, k.ids(s, n)[i]), field(path), advice)
		}
		return err == nil
	})
	if err != nil {
		return err
	}
	for j, st := range k.world.Streams {
		if st.Published > 0 {
			if i, path, ok := st.Type.FirstNaN(st.Log.Data, st.Published); ok {
				return fmt.Errorf("ecs: %v, number %d: %s %s", &st.Section, i, field(path), advice)
			}
		}
		if k.last.World != nil && k.last.Streams[j].Timers.version == st.Timers.version {
			continue
		}
		for id, event := range st.Timers.All() {
			if _, path, ok := st.Type.FirstNaN(event, 1); ok {
				return fmt.Errorf("ecs: %v of the timer due at tick %d: %s %s", &st.Section, id.Due, field(path), advice)
			}
		}
	}
	return nil
}

func (k *Checker) findSharing() error {
	changed := false
	k.eachChanged(func(s *Store, _ uint32, _ *Page) bool {
		changed = !s.Type.plain
		return !changed
	})
	if !changed {
		return nil
	}
	k.regions = k.regions[:0]
	for _, s := range k.world.Stores {
		if s.Type.plain {
			continue
		}
		for n := range ones(s.occupied) {
			for i, id := range k.ids(s, n) {
				s.Type.Regions(s.Type.At(s.Pages[n].Data, i), func(start, size uintptr, path string) {
					if size > 0 {
						k.regions = append(k.regions, region{start, start + size, s, id, path})
					}
				})
			}
		}
	}
	slices.SortStableFunc(k.regions, func(a, b region) int { return cmp.Compare(a.start, b.start) })
	for i := 1; i < len(k.regions); i++ {
		if a, b := k.regions[i-1], k.regions[i]; b.start < a.end {
			return fmt.Errorf("ecs: %s (%s) and %s (%s) share memory, which a restore or load would part; copy it with slices.Clone",
				where(a.store, a.id), field(a.path), where(b.store, b.id), field(b.path))
		}
	}
	return nil
}
