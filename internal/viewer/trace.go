package viewer

import (
	"bytes"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/engine"
	"example.com/reprise/internal/sim"
)

// maxResource is the size of the largest resource that a trace follows.
const maxResource = 1 << 20

// A trace is what each system did in one tick: to the hash, to the resources and
// to the watched entity.
type trace struct {
	tick   uint64
	hash   ecs.Hash
	hashes map[string]ecs.Hash // by system, of those that were due
	inputs []sim.Input

	watch           engine.ID
	wasAlive, alive bool
	lifeBy          string // the system that spawned or despawned it
	cells           []cell // in the order of the world's sections
}

// A cell follows one component of the watched entity, or one resource.
type cell struct {
	section       *engine.Section
	before, after []byte   // encoded; nil if absent
	by            []string // the systems that changed it
	tooLarge      bool
}

// newTrace reads the world at the start of a tick. Until it is run, it describes
// a tick in which nothing changed.
func newTrace(in *sim.Instance, watch engine.ID) *trace {
	alive := in.Core.Alive(watch)
	tr := &trace{tick: in.Core.Tick + 1, hashes: map[string]ecs.Hash{}, watch: watch, wasAlive: alive, alive: alive}
	for _, s := range in.Core.Sections {
		c := cell{section: s}
		if s.Class == engine.Resource {
			_, _, size := s.Usage()
			c.tooLarge = size > maxResource
		} else if s.Class != engine.Component || watch.Gen == 0 {
			continue
		}
		c.before = c.read(watch)
		c.after = c.before
		tr.cells = append(tr.cells, c)
	}
	return tr
}

func (c *cell) read(id engine.ID) []byte {
	s := c.section
	if c.tooLarge {
		return nil
	}
	if s.Class == engine.Resource {
		return s.Type.Append([]byte{}, s.Store.Pages[0].Data, 1)
	}
	if p := s.Store.Find(id); p != nil {
		return s.Type.Append([]byte{}, s.Type.At(p.Data, p.Rank(id.Index)), 1)
	}
	return nil
}

func (tr *trace) run(in *sim.Instance, inputs []sim.Input) error {
	tr.inputs = inputs
	err := in.Trace(inputs, func(system string) {
		tr.hashes[system] = in.World.Hash()
		if alive := in.Core.Alive(tr.watch); alive != tr.alive {
			tr.alive, tr.lifeBy = alive, system
		}
		for i := range tr.cells {
			c := &tr.cells[i]
			if now := c.read(tr.watch); (now == nil) != (c.after == nil) || !bytes.Equal(now, c.after) {
				c.after, c.by = now, append(c.by, system)
			}
		}
	})
	if err == nil {
		tr.hash = in.World.Hash()
	}
	return err
}
