package engine

import (
	"errors"
	"fmt"
	"slices"
	"unsafe"
)

// MinParallelRows is the least work for which waking workers pays.
const MinParallelRows = 2048

// timersPerPage bounds the timers that one page of a parallel loop may set.
// Each page numbers its timers in a range of its own, so a Timer is final at
// once and still follows the order of a single worker.
const timersPerPage = 1 << 16

// A Loop runs a function over the pages of a query, on all workers.
type Loop struct {
	query   *Query
	body    func(*Cursor)
	run     func(worker, i int)
	pages   []uint32
	logs    []segment
	cursors []*Cursor // by worker
	spawned []ID      // the real IDs of one page's provisional ones
	rows    int       // counted up to MinParallelRows
	stride  int       // pages in a task
}

// A segment is the part of a worker's log that one page wrote.
type segment struct{ worker, from, to int32 }

// NewLoop prepares a loop, once, so that running it allocates nothing.
func NewLoop(q *Query, body func(*Cursor)) *Loop {
	l := &Loop{query: q, body: body}
	l.run = l.runTask
	return l
}

// Plan lists the pages to visit, and returns their number.
func (l *Loop) Plan() int {
	q := l.query
	l.pages, l.rows = l.pages[:0], 0
	for i := range q.words() {
		l.pages = q.appendCandidates(l.pages, i)
	}
	for i := 0; i < len(l.pages) && l.rows < MinParallelRows; i++ {
		l.rows += q.Scope.World.blocks[l.pages[i]].live
	}
	return len(l.pages)
}

// Run visits the planned pages, then queues what they asked for in page order.
func (l *Loop) Run() {
	sc := l.query.Scope
	w := sc.World
	for len(l.cursors) < len(w.tasks) {
		c := l.query.newCursor()
		c.Task = w.tasks[len(l.cursors)]
		l.cursors = append(l.cursors, c)
	}
	l.logs = slices.Grow(l.logs[:0], len(l.pages))[:len(l.pages)]
	clear(l.logs)
	l.share(parallel)
	if workers := w.Pool.Size(); workers > 1 && l.rows >= MinParallelRows {
		const tasksPerWorker = 16 // enough to even out their loads
		l.stride = min(1+len(l.pages)/(workers*tasksPerWorker), stopsAhead)
		w.Pool.Run((len(l.pages)+l.stride-1)/l.stride, l.run)
	} else {
		l.stride = len(l.pages)
		l.runTask(0, 0)
	}
	l.share(active)
	for _, seg := range l.logs {
		if seg.from != seg.to {
			l.replay(w.tasks[seg.worker], seg)
		}
	}
	for _, c := range l.cursors {
		if len(c.Task.ops) > 0 {
			c.Task.reset()
		}
	}
}

func (l *Loop) share(s state) {
	l.query.Scope.state = s
	for _, c := range l.query.columns {
		if c.Write {
			c.Store.Shared = s == parallel
		}
	}
}

func (l *Loop) runTask(worker, task int) {
	c, i := l.cursors[worker], task*l.stride
	t := c.Task
	for c.start(l.pages[i:min(i+l.stride, len(l.pages))], 0); c.Next(); {
		for l.pages[i] != c.page {
			i++
		}
		c.Ordinal, t.page, t.spawns, t.timers = i, c.page, 0, 0
		from := len(t.ops)
		t.open = true
		l.body(c)
		t.open = false
		if len(t.ops) > from {
			l.logs[i] = segment{int32(worker), int32(from), int32(len(t.ops))}
		}
	}
}

// replay issues one page's changes again, this time on the scope's own queue.
func (l *Loop) replay(t *Task, seg segment) {
	sc := l.query.Scope
	l.spawned = l.spawned[:0]
	for i := seg.from; i < seg.to; i++ {
		switch o := &t.ops[i]; o.code {
		case opSpawn:
			l.spawned = append(l.spawned, sc.queueSpawn(o.timer.Serial))
		case opClone:
			l.spawned = append(l.spawned, sc.Clone(nil, o.id))
		case opDespawn:
			sc.despawns = append(sc.despawns, l.resolve(o.id))
		case opAdd:
			value := t.value(o)
			if o.section.Store.Relation != nil {
				*(*ID)(value) = l.resolve(*(*ID)(value))
			}
			sc.queueAdd(o.section.Store, l.resolve(o.id), value)
		case opRemove:
			sc.queue(o.section.Store, l.resolve(o.id), removal)
		case opSend:
			o.section.Type.put(o.section.Stream.push(), t.value(o))
		case opAfter:
			o.section.Stream.schedule(o.timer, t.value(o))
		case opCancel:
			sc.Cancel(nil, o.section.Stream, o.timer)
		}
	}
}

func (l *Loop) resolve(id ID) ID {
	if id.Gen == 0 && uint(id.Index-1) < uint(len(l.spawned)) {
		return l.spawned[id.Index-1]
	}
	return id
}

type opcode uint8

const (
	opSpawn opcode = iota
	opClone
	opDespawn
	opAdd
	opRemove
	opSend
	opAfter
	opCancel
)

type op struct {
	section *Section
	id      ID
	timer   TimerID // a spawn keeps its kind in Serial
	value   int32
	code    opcode
}

// A Task logs the changes that one worker asks for in a parallel loop.
type Task struct {
	ops    []op
	values []List // by Section.number
	types  []*Type
	parts  []*Store        // scratch for Spawn
	source [PageSize]int32 // scratch for merging edits
	page   uint32
	spawns uint32
	timers uint64
	open   bool     // a page is running
	_      [64]byte // keeps workers off each other's cache lines
}

func (t *Task) log(code opcode, s *Section, id ID, src unsafe.Pointer) *op {
	if !t.open {
		panic(errors.New("ecs: a handle from In(page) was kept past its parallel loop, so this change would be lost; keep it in a variable of the loop's function"))
	}
	o := op{section: s, id: id, code: code}
	if src != nil {
		for len(t.values) <= s.number {
			t.values, t.types = append(t.values, List{}), append(t.types, nil)
		}
		list := &t.values[s.number]
		if list.Len == 0 {
			t.types[s.number] = s.Type
		}
		o.value = int32(list.Len)
		s.Type.adopt(list.push(s.Type), src)
	}
	t.ops = append(t.ops, o)
	return &t.ops[len(t.ops)-1]
}

func (t *Task) value(o *op) unsafe.Pointer {
	return o.section.Type.At(t.values[o.section.number].Data, int(o.value))
}

// provisional logs a spawn or a clone. The real ID depends on the pages before
// this one, so the caller gets a stand-in, of generation 0.
func (t *Task) provisional(code opcode, source ID, kind uint64) ID {
	t.log(code, nil, source, nil).timer.Serial = kind
	t.spawns++
	return ID{Index: t.spawns}
}

func (t *Task) timerSerial(st *Stream) uint64 {
	if t.timers++; t.timers > timersPerPage {
		panic(fmt.Errorf("ecs: %v: one page of a parallel loop may set at most %d timers", &st.Section, timersPerPage))
	}
	return st.Timers.Serial + uint64(t.page)*timersPerPage + t.timers
}

func (t *Task) reset() {
	t.ops, t.open = t.ops[:0], false
	for i := range t.values {
		if t.values[i].Len > 0 {
			t.values[i].reset(t.types[i])
		}
	}
}
