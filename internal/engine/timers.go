package engine

import (
	"encoding/binary"
	"fmt"
	"iter"
	"math/bits"
	"unsafe"

	"github.com/google/btree"
	"github.com/zeebo/xxh3"
)

// MaxDelay bounds how many ticks ahead a timer may be set.
const MaxDelay = 1 << 40

// TimerID orders a stream's timers: by due tick, then by creation. It has the
// memory layout of ecs.Timer. Serials start at 1.
type TimerID struct{ Due, Serial uint64 }

type timer struct {
	TimerID
	value unsafe.Pointer // never changed, so checkpoints share it
}

// Timers are a stream's future events. Their hash is a sum, kept up to date as
// they come and go, and checkpoints share the tree, so waiting costs nothing.
type Timers struct {
	Serial uint64 // the latest issued

	tree    *btree.BTreeG[timer]
	sum     xxh3.Uint128
	first   uint64 // no timer is due before this tick
	version uint64
}

// Len returns the number of pending timers.
func (ts *Timers) Len() int {
	if ts.tree == nil {
		return 0
	}
	return ts.tree.Len()
}

// All yields each timer with the address of its event, in order.
func (ts *Timers) All() iter.Seq2[TimerID, unsafe.Pointer] {
	return func(yield func(TimerID, unsafe.Pointer) bool) {
		if ts.tree != nil {
			ts.tree.Ascend(func(t timer) bool { return yield(t.TimerID, t.value) })
		}
	}
}

// insert adds a timer that owns *value.
func (ts *Timers) insert(t *Type, id TimerID, value unsafe.Pointer, scratch *[]byte) {
	if ts.tree == nil {
		ts.tree = btree.NewG(32, func(a, b timer) bool {
			return a.Due < b.Due || a.Due == b.Due && a.Serial < b.Serial
		})
	}
	if ts.tree.Len() == 0 || id.Due < ts.first {
		ts.first = id.Due
	}
	ts.tree.ReplaceOrInsert(timer{id, value})
	h := timer{id, value}.hash(t, scratch)
	var carry uint64
	ts.sum.Lo, carry = bits.Add64(ts.sum.Lo, h.Lo, 0)
	ts.sum.Hi += h.Hi + carry
	ts.Serial, ts.version = max(ts.Serial, id.Serial), 0
}

func (tm timer) hash(t *Type, scratch *[]byte) xxh3.Uint128 {
	b := binary.LittleEndian.AppendUint64((*scratch)[:0], tm.Due)
	b = binary.LittleEndian.AppendUint64(b, tm.Serial)
	*scratch = t.Append(b, tm.value, 1)
	return xxh3.Hash128(*scratch)
}

// assign makes ts equal to src, sharing its tree until either changes.
func (ts *Timers) assign(src *Timers) {
	if ts.version == 0 || ts.version != src.version {
		*ts = *src
		if src.Len() > 0 {
			ts.tree = src.tree.Clone()
		} else {
			ts.tree = nil
		}
	}
}

// After sets a timer that sends a copy of *src in delay ticks.
func (sc *Scope) After(t *Task, st *Stream, delay int, src unsafe.Pointer) TimerID {
	if delay < 1 || int64(delay) > MaxDelay {
		panic(fmt.Errorf("ecs: %v: a timer's delay must be from 1 to 2^40 ticks, not %d; use Send for no delay", &st.Section, delay))
	}
	id := TimerID{Due: sc.World.Tick + uint64(delay)}
	if t != nil {
		id.Serial = t.timerSerial(st)
		t.log(opAfter, &st.Section, ID{}, src).timer = id
		return id
	}
	if !sc.Active() {
		panic(sc.Refusal(&st.Section, ID{}))
	}
	id.Serial = st.Timers.Serial + 1
	st.schedule(id, src)
	return id
}

func (st *Stream) schedule(id TimerID, src unsafe.Pointer) {
	value := st.Type.alloc(1)
	st.Type.adopt(value, src)
	st.Timers.insert(st.Type, id, value, &st.scratch)
	st.touch()
}

// Cancel drops a timer, if it is pending.
func (sc *Scope) Cancel(t *Task, st *Stream, id TimerID) {
	switch {
	case t != nil:
		t.log(opCancel, &st.Section, ID{}, nil).timer = id
	case !sc.Active():
		panic(sc.Refusal(&st.Section, ID{}))
	case st.Timers.Len() > 0 && st.Timers.tree.Has(timer{TimerID: id}):
		st.unschedule(id)
	}
}

func (st *Stream) unschedule(id TimerID) {
	ts := &st.Timers
	gone, _ := ts.tree.Delete(timer{TimerID: id})
	h := gone.hash(st.Type, &st.scratch)
	var borrow uint64
	ts.sum.Lo, borrow = bits.Sub64(ts.sum.Lo, h.Lo, 0)
	ts.sum.Hi -= h.Hi + borrow
	ts.version = 0
	st.touch()
}

func (st *Stream) deliver(tick uint64) {
	for {
		next, ok := st.Timers.tree.Min()
		if st.Timers.first = next.Due; !ok || next.Due > tick {
			st.publish()
			return
		}
		st.Type.adopt(st.push(), next.value)
		st.unschedule(next.TimerID)
	}
}
