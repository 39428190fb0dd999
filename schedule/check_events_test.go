package schedule_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/ecs"
	"example.com/reprise/schedule"
	"example.com/reprise/snapshot"
)

func TestCheckedModeFindsANaNInAPendingTimer(t *testing.T) {
	r := newRig(t, 5, schedule.Options{Check: true})
	sys := r.System("culprit")
	send := ecs.Send[heat](sys)
	sys.Run(func(t *schedule.Tick) {
		if send.After(50, heat{1}); t.Tick == 3 {
			send.After(100, heat{float32(math.NaN())})
		}
	})
	r.run(t, 2)
	assert.ErrorContains(t, r.Step(), `tick 3, system "culprit": ecs: event "flash" of the timer due at tick 103: field Value is NaN`)
}

// detourRig sends an event in every tick. The system "reader" runs in every
// third, so the log loses its start then, and calls read with what it has.
func detourRig(t *testing.T, read func(tick uint64, send ecs.Sender[route], events []route)) *rig {
	r := newRig(t, 5, schedule.Options{Check: true})
	ecs.RegisterEvent[route](r, "detour")
	reader, sender := r.System("reader").Every(3), r.System("sender")
	send, again, detours := ecs.Send[route](sender), ecs.Send[route](reader), ecs.Receive[route](reader)
	sender.Run(func(t *schedule.Tick) { send.Send(route{[]int32{int32(t.Tick)}}) })
	reader.Run(func(t *schedule.Tick) {
		var events []route
		for event := range detours.All() {
			events = append(events, event)
		}
		read(t.Tick, again, events)
	})
	return r
}

func TestCheckedModeFindsAWriteToAnEventBesideTimers(t *testing.T) {
	for name, cancel := range map[string]bool{"set": false, "cancelled": true} {
		t.Run(name, func(t *testing.T) {
			var timer ecs.Timer
			r := detourRig(t, func(tick uint64, send ecs.Sender[route], events []route) {
				if tick == 6 {
					events[1].Stops[0]++
				}
				if tick == 6 && cancel {
					send.Cancel(timer)
				} else {
					timer = send.After(100, route{})
				}
			})
			r.run(t, 5)
			assert.ErrorContains(t, r.Step(), `tick 6, system "reader": ecs: event "detour", number 1 was written through read-only access`)
		})
	}
}

func TestCheckedModeFindsTheHostsWriteToAnEvent(t *testing.T) {
	r := detourRig(t, func(uint64, ecs.Sender[route], []route) {})
	r.run(t, 3)
	for event := range ecs.Receive[route](r).All() {
		event.Stops[0]++
	}
	assert.ErrorContains(t, r.Step(), `tick 4, before the first system: ecs: event "detour", number 0 was written`)
}

func TestCheckedModeAcceptsEventsAcrossRestores(t *testing.T) {
	r := detourRig(t, func(tick uint64, send ecs.Sender[route], _ []route) {
		send.After(2, route{[]int32{-int32(tick)}})
	})
	var past snapshot.Checkpoint
	for i := range 30 {
		past.Take(r.World)
		r.run(t, 1+i%4)
		want := r.Hash()
		past.Restore()
		r.run(t, 1+i%4)
		require.Equal(t, want, r.Hash())
		ecs.Send[route](r).Send(route{[]int32{int32(i)}})
	}
}
