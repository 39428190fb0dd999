package viewer

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/json"
	"flag"
	"net"
	"os"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/examples/ecosystem"
	"example.com/reprise/internal/sim"
	"example.com/reprise/internal/tape"
	"example.com/reprise/rng"
	"example.com/reprise/schedule"
	"example.com/reprise/systems"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.checks", "30")
	os.Exit(m.Run())
}

type (
	position = systems.Position[float64]
	walker   struct {
		Name   string
		Steps  uint64
		Friend ecs.Entity
		Trail  []int32
	}
	setup = reprise.Setup[reprise.None, int8]
)

const markup = `<img src=x onerror="document.title='run'"><b>&amp;`

// walkers is three entities, 0v1 to 2v1, at x = 0, 10 and 20. The bot moves them
// up and down. 2v1 is despawned in tick 5.
func walkers(more func(s *setup)) *reprise.Definition[reprise.None, int8] {
	return &reprise.Definition[reprise.None, int8]{Name: "walkers", Summary: markup, Rate: 50, Players: 1, Declare: func(s *setup) error {
		ecs.Register[position](s, "position")
		ecs.Register[walker](s, "walker")
		sys := s.System("walk")
		pos, w := ecs.Write[position](sys), ecs.Write[walker](sys)
		q := ecs.NewQuery(sys, pos, w)
		sys.Run(func(*schedule.Tick) {
			for row := range q.Rows() {
				pos.At(row).Y = float64(s.Inputs()[0].Value)
				w.At(row).Steps++
				w.At(row).Trail[1]--
			}
		})
		sys = s.System("reap")
		commands := ecs.NewCommands(sys)
		sys.Run(func(t *schedule.Tick) {
			if t.Tick == 5 {
				commands.Despawn(ecs.EntityFromBits(2<<32 | 1))
			}
		})
		s.Populate(func(*rng.Rand) {
			var friend ecs.Entity
			for i := range 3 {
				friend = s.Spawn(position{X: float64(10 * i)}, walker{markup, 1 << 63, friend, []int32{7, 0}})
			}
		})
		s.Bot(wander)
		s.Metric("square", func() float64 { return float64(s.Tick() * s.Tick()) })
		if more != nil {
			more(s)
		}
		return nil
	}}
}

func wander(_ int, r *rng.Rand) int8 { return int8(r.IntN(5)) }

func instance(t testing.TB, s reprise.Sim) *sim.Instance { return checkedIf(t, s, false) }

func checkedIf(t testing.TB, s reprise.Sim, check bool) *sim.Instance {
	def, err := sim.DefinitionOf(s)
	require.NoError(t, err)
	in, err := def.New(def.NewParams(), 1, schedule.Options{Profile: true, Check: check})
	require.NoError(t, err)
	t.Cleanup(in.Close)
	return in
}

func ecosystemOf(entities int) reprise.Sim {
	def := ecosystem.Definition
	def.Params.Entities = entities
	return &def
}

func paused(t testing.TB, s reprise.Sim) *Viewer {
	v, err := New(instance(t, s), nil, Options{Memory: DefaultMemory, Paused: true})
	require.NoError(t, err)
	return v
}

// record runs s with nobody watching, and returns each tick's hash and the replay.
func record(t testing.TB, s reprise.Sim, ticks int) (hashes []string, replay []byte) {
	in, file := instance(t, s), new(bytes.Buffer)
	w, err := tape.NewWriter(file, in, 20)
	require.NoError(t, err)
	hashes = append(hashes, in.World.Hash().String())
	for range ticks {
		inputs, err := in.BotInputs()
		require.NoError(t, err)
		require.NoError(t, w.Step(inputs))
		hashes = append(hashes, in.World.Hash().String())
	}
	require.NoError(t, w.Close())
	return hashes, file.Bytes()
}

func replayed(t testing.TB, s reprise.Sim, replay []byte, memory int64) *Viewer {
	def, err := sim.DefinitionOf(s)
	require.NoError(t, err)
	recorded, err := tape.Open(bytes.NewReader(replay), int64(len(replay)))
	require.NoError(t, err)
	player, err := tape.NewPlayer(recorded, def, schedule.Options{Profile: true})
	require.NoError(t, err)
	t.Cleanup(player.Instance.Close)
	v, err := New(player.Instance, player, Options{Memory: memory, Paused: true, File: "test.replay"})
	require.NoError(t, err)
	return v
}

// A shown is a frame as the page gets it.
type shown struct {
	frame
	shapes int
}

func parse(t require.TestingT, body []byte) (f shown) {
	end := 8 + int(binary.LittleEndian.Uint64(body))
	require.NoError(t, json.Unmarshal(body[8:end], &f.frame))
	require.Zero(t, end%8)
	f.shapes = (len(body) - end) / shapeBytes
	return f
}

// ask makes a request, and asks again until any seek has ended.
func ask(t require.TestingT, v *Viewer, r request) shown {
	for require.NoError(t, r.check()); ; r.Commands = nil {
		body, err := v.answer(&r)
		require.NoError(t, err)
		if f := parse(t, body); !f.Seeking {
			return f
		}
	}
}

func at(t require.TestingT, v *Viewer, tick int, entity string) shown {
	return ask(t, v, request{Commands: []command{{"seek", float64(tick)}}, Entity: entity, Plots: true})
}

// serve returns the address of v's page.
func serve(t testing.TB, v *Viewer) string {
	l, err := Listen("localhost:0")
	require.NoError(t, err)
	serveOn(t, v, l)
	return "http://" + l.Addr().String()
}

func serveOn(t testing.TB, v *Viewer, l net.Listener) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	ended := make(chan error)
	go func() { ended <- v.Serve(ctx, l) }()
	stop = sync.OnceFunc(func() {
		cancel()
		require.NoError(t, <-ended)
	})
	t.Cleanup(stop)
	return stop
}
