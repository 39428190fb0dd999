package suite

import (
	"example.com/reprise/ecs"
	"example.com/reprise/schedule"
)

// Each change is timed in a world that has done it before, with its reverse as
// the untimed preparation.
func changeCases() []Case {
	const ark, single = "Ark", "Ark one by one"
	return []Case{
		{Name: "spawn", Subject: spawn, Against: ark, AtMost: 1},
		{Name: "batch spawn", Subject: batchSpawn, Against: ark, AtMost: 1},
		{Name: "despawn", Subject: despawn(false), Against: ark, AtMost: 1},
		{Name: "despawn, random order", Subject: despawn(true), Against: ark, AtMost: 1},
		{Name: "add", Subject: add(false), Against: ark, AtMost: 1},
		{Name: "add, random order", Subject: add(true), Against: ark, AtMost: 1},
		{Name: "remove", Subject: remove(false), Against: ark, AtMost: 1},
		{Name: "remove, random order", Subject: remove(true), Against: ark, AtMost: 1},
		{Name: "queued add", Subject: queuedAdd, Against: single, AtMost: 1.0 / 3},
		{Name: "queued remove", Subject: queuedRemove, Against: single, AtMost: 1.0 / 3},
		{Name: "queued despawn", Subject: queuedDespawn, Against: single, AtMost: 1.0 / 3},
	}
}

func (f *fixture) clear() { f.DespawnAll(ecs.NewQuery(f)) }

func (f *fixture) shuffle(random bool) {
	if random {
		old := append([]ecs.Entity(nil), f.entities...)
		for k, i := range Shuffled(len(old)) {
			f.entities[k] = old[i]
		}
	}
}

func spawn(n int) Work {
	f := moving(n)
	return Work{Prepare: f.clear, Run: func() {
		for i := range n {
			f.Spawn(Position{X: float64(i)}, Velocity{X: 1, Y: 2})
		}
	}}
}

func (f *fixture) refill() { f.SpawnAll(f.entities, Position{X: 1}, Velocity{X: 1, Y: 2}) }

func batchSpawn(n int) Work {
	f := moving(n)
	return Work{Prepare: f.clear, Run: f.refill}
}

//go:noinline
func despawn(random bool) Maker {
	return func(n int) Work {
		f := moving(n)
		f.clear()
		all := ecs.NewQuery(f)
		return Work{Prepare: func() { f.refill(); f.shuffle(random) }, Run: func() {
			for _, e := range f.entities {
				f.Despawn(e)
			}
			all.Count() // the values go when the host next looks
		}}
	}
}

// toggles returns functions that take every velocity away and give it back.
func (f *fixture) toggles() (strip, give func()) {
	vel, all := ecs.Write[Velocity](f), ecs.NewQuery(f)
	return func() { vel.RemoveAll(all) }, func() { vel.AddAll(all, Velocity{X: 1, Y: 2}) }
}

//go:noinline
func add(random bool) Maker {
	return func(n int) Work {
		f := resting(n)
		f.shuffle(random)
		vel := ecs.Write[Velocity](f)
		strip, _ := f.toggles()
		return Work{Prepare: strip, Run: func() {
			for _, e := range f.entities {
				vel.Add(e, Velocity{X: 1, Y: 2})
			}
		}}
	}
}

//go:noinline
func remove(random bool) Maker {
	return func(n int) Work {
		f := resting(n)
		f.shuffle(random)
		vel := ecs.Write[Velocity](f)
		_, give := f.toggles()
		return Work{Prepare: give, Run: func() {
			for _, e := range f.entities {
				vel.Remove(e)
			}
		}}
	}
}

// queued times a whole tick of one system.
func queued(f *fixture, prepare func(), declare func(sys *schedule.System) func()) Work {
	s := oneWorker(f)
	sys := s.System("change")
	change := declare(sys)
	sys.Run(func(*schedule.Tick) { change() })
	return Work{Prepare: prepare, Run: func() { check(s.Step()) }}
}

func queuedAdd(n int) Work {
	f := resting(n)
	strip, _ := f.toggles()
	return queued(f, strip, func(sys *schedule.System) func() {
		vel := ecs.Write[Velocity](sys)
		return func() {
			for _, e := range f.entities {
				vel.Add(e, Velocity{X: 1, Y: 2})
			}
		}
	})
}

func queuedRemove(n int) Work {
	f := resting(n)
	_, give := f.toggles()
	return queued(f, give, func(sys *schedule.System) func() {
		vel := ecs.Write[Velocity](sys)
		return func() {
			for _, e := range f.entities {
				vel.Remove(e)
			}
		}
	})
}

func queuedDespawn(n int) Work {
	f := moving(n)
	f.clear()
	return queued(f, f.refill, func(sys *schedule.System) func() {
		commands := ecs.NewCommands(sys)
		return func() {
			for _, e := range f.entities {
				commands.Despawn(e)
			}
		}
	})
}
