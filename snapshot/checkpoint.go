package snapshot

import (
	"errors"
	"fmt"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/bridge"
	"example.com/reprise/internal/engine"
)

// A Checkpoint is a copy of a world's state in memory. The checkpoints of a world
// share the pages that are the same, so taking or restoring one costs in
// proportion to what changed. The zero value is empty. Do not copy a Checkpoint.
//
// Take, Restore and Release count as uses of the world. Anything else only reads
// the checkpoint, so another goroutine may, say, [Write] it while the world runs.
type Checkpoint struct {
	_     noCopy
	core  engine.Checkpoint
	after string
}

// noCopy has go vet report a copy, which would release its pages twice.
type noCopy struct{}

func (*noCopy) Lock()   {}
func (*noCopy) Unlock() {}

// Take makes c a copy of w, in place of what c held. It reuses c's memory, and
// ends the declaring of state in w. It panics inside a system or a query loop,
// and if a failed tick has left w unfinished.
func (c *Checkpoint) Take(w *ecs.World) {
	core := bridge.World(w)
	if err := core.Ready(); err != nil {
		panic(wrap("Take", err))
	}
	c.core.Capture(core)
	c.after = core.After
}

// Restore puts the world from which c was taken back in that state, also after a
// failed tick. Queries, handles and all checkpoints stay valid. If c was taken
// between two systems, the world can then be read but not stepped.
func (c *Checkpoint) Restore() {
	w := c.world("Restore")
	if err := w.Quiet(); err != nil {
		panic(wrap("Restore", err))
	}
	if w.After != "" {
		panic(wrap("Restore", errors.New("a tick is under way; call this between ticks")))
	}
	c.core.Restore()
	if c.after != "" {
		w.Failed = fmt.Errorf("the checkpoint was taken after system %q", c.after)
	}
}

// Release empties c. Its world reuses the pages that no other checkpoint holds.
func (c *Checkpoint) Release() { c.core.Release() }

// Tick returns the world's tick when c was taken, or 0 if c is empty.
func (c *Checkpoint) Tick() uint64 { return c.core.Tick }

// Hash returns the world's hash when c was taken. It is quickest if the world
// was hashed just before.
func (c *Checkpoint) Hash() ecs.Hash {
	c.world("Hash")
	return c.core.Hash()
}

func (c *Checkpoint) world(call string) *engine.World {
	if c == nil || c.core.World == nil {
		panic(wrap(call, errEmpty))
	}
	return c.core.World
}
