package ecs_test

import (
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/ecs"
	"example.com/reprise/schedule"
)

func TestHostCallsDoNotAllocate(t *testing.T) {
	w := newWorld()
	kept := spawnMany(w, 100, point{}, padded{})
	read, write, tags := ecs.Read[point](w), ecs.Write[padded](w), ecs.Write[marked](w)
	q, prefab := ecs.NewQuery(w, read, write), ecs.Prefab{point{1, 2}, padded{}}
	var x float32
	var batch [10]ecs.Entity
	for name, call := range map[string]func(){
		"Spawn":    func() { x++; w.Despawn(w.Spawn(point{x, x}, padded{N: int(x)})) },
		"a prefab": func() { x++; w.Despawn(w.Spawn(prefab, point{x, x})) },
		"Clone":    func() { w.Despawn(w.Clone(kept[0])) },
		"SpawnAll": func() {
			w.SpawnAll(batch[:], point{x, x}, padded{})
			for _, e := range batch {
				w.Despawn(e)
			}
		},
		"Add":    func() { write.Remove(kept[5]); write.Add(kept[5], padded{N: int(x)}) },
		"AddAll": func() { tags.AddAll(q, marked{}); write.AddAll(q, padded{N: int(x)}); tags.RemoveAll(q) },
		"Rows": func() {
			for row := range q.Rows() {
				write.At(row).N += int(read.At(row).X) + int(row.Entity().Index())
			}
		},
		"Spans": func() {
			for span := range q.Spans() {
				write.Span(span)[0].N = len(read.Span(span))
			}
		},
		"Count": func() { q.First(); q.Count() },
		"Hash":  func() { write.Get(kept[0]).N++; w.Hash() },
	} {
		assert.Zero(t, testing.AllocsPerRun(20, call), name)
	}
}

// deep calls fn with a stack that is depth frames nearer to having to move.
//
//go:noinline
func deep(depth int, fn func()) byte {
	var frame [48]byte
	if depth == 0 {
		fn()
		return 0
	}
	frame[depth%len(frame)] = deep(depth-1, fn)
	return frame[depth%7]
}

// The engine copies from its callers' stacks through hidden pointers. A fresh
// goroutine has a small stack, so some of these depths move it mid-call.
func TestValuesAreCopiedWhileStacksMoveAndTheCollectorRuns(t *testing.T) {
	stop, stopped := make(chan bool), make(chan bool)
	go func() {
		for runtime.GC(); ; runtime.GC() {
			select {
			case <-stop:
				close(stopped)
				return
			default:
			}
		}
	}()
	defer func() { close(stop); <-stopped }()

	w := newWorld()
	bags, send, events := ecs.Write[bag](w), ecs.Send[bag](w), ecs.Receive[bag](w)
	const depths = 300
	var made [depths][]ecs.Entity
	for depth := range depths {
		// Each makes its value in place, so that nothing else puts it on the heap.
		n, text := int32(depth), []byte(strings.Repeat("s", 1+depth%20))
		var e [3]ecs.Entity
		e[2] = w.Spawn()
		for _, call := range []func(){
			func() { e[0] = w.Spawn(point{X: float32(n)}, bag{string(text), []int32{n, 1}}) },
			func() { w.SpawnAll(e[1:2], ecs.Prefab{bag{string(text), []int32{n, 1}}}) },
			func() { bags.Add(e[2], bag{string(text), []int32{n, 1}}) },
			func() { send.Send(bag{string(text), []int32{n, 1}}) },
			func() { send.After(1, bag{string(text), []int32{n, 1}}) },
		} {
			done := make(chan byte)
			go func() { deep(depth, call); done <- deep(400, func() {}) }()
			<-done
		}
		made[depth] = e[:]
	}
	sent := slices.Collect(events.All())
	require.NoError(t, newSchedule(t, w, schedule.Options{}).Step())
	timed := slices.Collect(events.All())
	for depth, e := range made {
		want := bag{strings.Repeat("s", 1+depth%20), []int32{int32(depth), 1}}
		require.Equal(t, slices.Repeat([]bag{want}, 5), []bag{*bags.Get(e[0]), *bags.Get(e[1]), *bags.Get(e[2]), sent[depth], timed[depth]})
	}
}
