package viewer

import (
	"crypto/rand"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"time"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/drawing"
	"example.com/reprise/internal/engine"
	"example.com/reprise/schedule"
)

// The types here are the protocol; page/protocol.js has the other side.

const (
	maxCommands = 64
	// seekPatience is how long a frame waits for its tick before it shows the way there.
	seekPatience = 120 * time.Millisecond
)

// info is what never changes.
type info struct {
	Run     string   `json:"run"` // tells a page that has outlived its server to reload
	Name    string   `json:"name"`
	Summary string   `json:"summary"`
	Seed    string   `json:"seed"`
	Rate    int      `json:"rate"`
	File    string   `json:"file"`
	Replay  bool     `json:"replay"`
	Draws   bool     `json:"draws"`
	Metrics []string `json:"metrics"`
	Params  group    `json:"params"`
}

type request struct {
	Commands []command   `json:"commands"`
	View     *[4]float64 `json:"view"` // min x, min y, max x, max y; null for everything
	Entity   string      `json:"entity"`
	Plots    bool        `json:"plots"`
	Have     uint64      `json:"have"` // the serial of a frame that need not be sent again
}

type frame struct {
	Run      string  `json:"run"`
	Serial   uint64  `json:"serial"`
	Tick     uint64  `json:"tick"`
	Hash     string  `json:"hash"`
	Entities int     `json:"entities"`
	First    uint64  `json:"first"`
	Reached  uint64  `json:"reached"`
	Target   uint64  `json:"target"`
	Playing  bool    `json:"playing"`
	Seeking  bool    `json:"seeking"`
	Speed    float64 `json:"speed"`
	Cost     float64 `json:"cost"` // of drawing this frame, in milliseconds

	Checkpoints []uint64 `json:"checkpoints"`
	Memory      int64    `json:"memory"`
	Budget      int64    `json:"budget"`

	Picture   picture  `json:"picture"`
	Entity    *entity  `json:"entity"`
	NoEntity  string   `json:"noEntity"` // why the one asked for cannot be shown
	Resources []group  `json:"resources"`
	Inputs    []group  `json:"inputs"`
	Metrics   []string `json:"metrics"`
	Plots     *series  `json:"plots"`
	Systems   []system `json:"systems"`
	Stores    []store  `json:"stores"`
	Problems  problems `json:"problems"`
}

type system struct {
	Name    string  `json:"name"`
	Seconds float64 `json:"seconds"` // per tick
	Hash    string  `json:"hash"`    // empty if it was not due
}

type store struct {
	Class string `json:"class"`
	Name  string `json:"name"`
	Len   int    `json:"len"`
	Bytes int64  `json:"bytes"`
	Hash  string `json:"hash"`
}

func (v *Viewer) describe() info {
	in := v.line.in
	about := info{
		Run: rand.Text(), Name: in.Def.Name, Summary: in.Def.Summary, Seed: strconv.FormatUint(in.Core.Seed, 10),
		Rate: in.Def.Rate, File: v.opts.File, Replay: v.line.player != nil, Draws: len(v.drawers) > 0,
	}
	for _, m := range in.Metrics {
		about.Metrics = append(about.Metrics, m.Name)
	}
	about.Params.add("", in.Def.Params.Schema, in.Core.Meta.Params, in.Core.Meta.Params)
	return about
}

func (r *request) check() error {
	if len(r.Commands) > maxCommands {
		return fmt.Errorf("a request has at most %d commands", maxCommands)
	}
	for _, c := range r.Commands {
		if err := c.check(); err != nil {
			return err
		}
	}
	return nil
}

// answer returns a frame: the length of its JSON in 8 bytes, the JSON padded to
// a multiple of 8, and the shapes. It returns nil if the page has that frame.
func (v *Viewer) answer(r *request) ([]byte, error) {
	t := v.line
	if !v.opened {
		v.opened, v.playing = true, !v.opts.Paused
	}
	for _, c := range r.Commands {
		v.obey(c)
	}
	if r.Have == t.serial && r.Have != 0 {
		return nil, nil
	}
	f := frame{Run: v.info.Run}
	var err error
	if t.watch, err = parseEntity(r.Entity, t.in.Core); err != nil {
		f.NoEntity = err.Error()
	}
	view := drawing.Everywhere()
	if b := r.View; b != nil {
		view = drawing.Box{MinX: b[0], MinY: b[1], MaxX: b[2], MaxY: b[3]}
	}
	f.Cost = v.look(view).Seconds() * 1000
	v.pace(time.Now())
	v.fill(&f)
	if r.Plots {
		f.Plots = &t.series
	}
	text, err := json.Marshal(&f)
	if err != nil {
		return nil, err
	}
	for len(text)%8 != 0 {
		text = append(text, ' ')
	}
	return appendShapes(append(binary.LittleEndian.AppendUint64(nil, uint64(len(text))), text...), v.sheet.Shapes), nil
}

// look settles on a tick, measures it and draws it, and returns the time that
// the drawing took. Code that breaks the state is switched off, so this ends.
func (v *Viewer) look(view drawing.Box) time.Duration {
	t := v.line
	var patience time.Duration
	if v.seeking {
		patience = seekPatience
	}
	for {
		if t.settle(patience); len(t.values) == 0 {
			t.measure()
		}
		start := time.Now()
		if !t.broken {
			v.draw(view)
		}
		if !t.broken {
			return time.Since(start)
		}
	}
}

func (v *Viewer) fill(f *frame) {
	t := v.line
	f.Serial, f.Tick, f.Hash, f.Entities = t.serial, t.tick(), t.hash.String(), t.in.Core.Len
	f.First, f.Reached, f.Target = t.first, t.reached, t.target
	f.Playing, f.Seeking, f.Speed = v.playing, v.seeking, v.speed
	f.Memory, f.Budget, f.Problems, f.Picture = t.history.used(), t.history.budget, t.problems, pictureOf(&v.sheet)
	for _, m := range t.history.marks {
		f.Checkpoints = append(f.Checkpoints, m.Tick())
	}
	tr := t.trace
	if tr == nil {
		tr = newTrace(t.in, t.watch)
	}
	f.Entity, f.Resources, f.Inputs = tr.entity(), tr.groups(engine.Resource), tr.inputGroups(t.in.Def)
	for _, value := range t.values {
		f.Metrics = append(f.Metrics, strconv.FormatFloat(value, 'g', -1, 64))
	}
	times := t.in.Schedule.Costs()
	for i, seconds := range v.costs.update(times, t.steps) {
		f.Systems = append(f.Systems, system{times[i].System, seconds, hashText(tr.hashes[times[i].System])})
	}
	for _, s := range t.in.World.Stats() {
		f.Stores = append(f.Stores, store{s.Class, s.Name, s.Len, s.Bytes, hashText(s.Hash)})
	}
}

func hashText(h ecs.Hash) string {
	if h == (ecs.Hash{}) {
		return ""
	}
	return h.String()
}

// costs is a moving average of what each system takes per tick.
type costs struct {
	steps   uint64
	totals  []schedule.Cost
	seconds []float64
}

func (c *costs) update(totals []schedule.Cost, steps uint64) []float64 {
	const memory = 30 // ticks
	if c.seconds == nil {
		c.totals, c.seconds = make([]schedule.Cost, len(totals)), make([]float64, len(totals))
	}
	if steps == c.steps {
		return c.seconds
	}
	n := float64(steps - c.steps)
	weight := max(1-math.Exp(-n/memory), n/float64(steps))
	for i, t := range totals {
		c.seconds[i] += weight * ((t.Total-c.totals[i].Total).Seconds()/n - c.seconds[i])
	}
	c.steps, c.totals = steps, totals
	return c.seconds
}
