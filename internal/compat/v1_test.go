package compat

import (
	"bytes"
	"flag"
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/fixed"
	"example.com/reprise/fmath"
	"example.com/reprise/ordered"
	"example.com/reprise/replay"
	"example.com/reprise/rng"
	"example.com/reprise/schedule"
	"example.com/reprise/snapshot"
)

var create = flag.Bool("create", false, "write the files of testdata that do not exist yet")

type (
	v1Params struct {
		Count int
		Title string
	}
	v1Input struct {
		Push int16
		Say  string
	}
	scalars struct {
		On      bool
		Small   int8
		Wide    uint64
		Count   int
		Single  float32
		Double  float64
		Complex complex64
		Wait    time.Duration
		Fixed   fixed.Q16
		Pair    [2]uint16
		hidden  struct{ nan, negativeZero float64 }
	}
	containers struct {
		Name        string
		Path        []fmath.Vec2
		None, Empty []int32
		Sorted      ordered.Map[string, int]
		Members     ordered.Set[ecs.Entity]
		Listed      ordered.IndexMap[int, []byte]
		Seen        ordered.IndexSet[uint8]
		Alarm       ecs.Timer
	}
	marked struct{}
	aims   ecs.Link
	books  struct {
		Dice  rng.Rand
		Total float64
		Log   []string
	}
	bell struct {
		For  ecs.Entity
		Note string
	}
)

// v1 uses every kind of state that format version 1 has.
var v1 = reprise.Definition[v1Params, v1Input]{
	Name: "compat", Version: 1, Rate: 20, Players: 2, Params: v1Params{Count: 24, Title: "größe"},
	Declare: func(s *reprise.Setup[v1Params, v1Input]) error {
		ecs.Register[scalars](s, "scalars")
		ecs.Register[containers](s, "containers")
		ecs.Register[marked](s, "marked")
		ecs.RegisterRelation[aims](s, "aims", ecs.DropLink)
		ecs.RegisterResource[books](s, "books")
		ecs.RegisterEvent[bell](s, "bell")
		s.Populate(func(r *rng.Rand) {
			ecs.WriteResource[books](s).Get().Dice = rng.New(r.Uint64(), 2)
			var last ecs.Entity
			for i := range s.Params.Count {
				v := scalars{On: i%2 == 0, Small: int8(-i), Wide: r.Uint64(), Complex: complex(1, float32(i)), Pair: [2]uint16{1, 2}}
				v.hidden.nan, v.hidden.negativeZero = fmath.NaN(), fmath.Copysign(0, -1)
				last = s.Spawn(v, aims{Target: last})
				s.Spawn(containers{Name: s.Params.Title, Empty: []int32{}}, ecs.ChildOf{Target: last})
			}
		})
		v1Numbers(s.System("numbers"))
		v1Churn(s, s.System("churn"))
		v1Listen(s.System("listen").Every(7))
		return nil
	},
}

func v1Numbers(sys *schedule.System) {
	values, ledger, sum := ecs.Write[scalars](sys), ecs.WriteResource[books](sys), schedule.Sum[float64](sys)
	sys.Parallel(ecs.NewQuery(sys, values), func(t *schedule.Tick, page ecs.Page) {
		for row := range page.Rows() {
			v, r := values.At(row), t.RandFor(row.Entity())
			v.Double = fmath.Sin(v.Double) + r.Normal(0, 1)
			v.Single, v.Count, v.Wait = fmath.Exp32(r.Float32()), v.Count-r.IntN(9), t.Elapsed()
			v.Fixed = fixed.Cos(v.Fixed + fixed.Q16One)
			sum.Add(page, v.Double)
		}
	})
	sys.Run(func(*schedule.Tick) { ledger.Get().Total = sum.Result() })
}

func v1Churn(s *reprise.Setup[v1Params, v1Input], sys *schedule.System) {
	boxes, marks, parent := ecs.Write[containers](sys), ecs.Write[marked](sys), ecs.Read[ecs.ChildOf](sys)
	bells, commands, q := ecs.Send[bell](sys), ecs.NewCommands(sys), ecs.NewQuery(sys, boxes, parent)
	sys.Run(func(t *schedule.Tick) {
		for row := range q.Rows() {
			c, e, r := boxes.At(row), row.Entity(), t.Rand()
			switch r.IntN(30) {
			case 0:
				commands.Despawn(parent.At(row).Target)
				commands.Spawn(containers{}, marked{}, ecs.ChildOf{Target: commands.Spawn(scalars{})})
			case 1, 2:
				bells.Cancel(c.Alarm)
				c.Alarm = bells.After(1+r.IntN(40), bell{e, "late"})
			case 3:
				marks.Add(e, marked{})
				c.Path = append(c.Path, r.InDisc(1))
			case 4:
				marks.Remove(e)
				c.Members.Add(e)
				c.Seen.Add(uint8(r.IntN(256)))
			case 5:
				for _, in := range s.Inputs() {
					c.Sorted.Set(in.Value.Say, int(in.Value.Push))
					c.Listed.Set(-in.Player, []byte(in.Value.Say))
					bells.Send(bell{e, in.Value.Say})
				}
			}
		}
	})
}

func v1Listen(sys *schedule.System) {
	bells, marks, ledger := ecs.Receive[bell](sys), ecs.Watch[marked](sys), ecs.WriteResource[books](sys)
	sys.Run(func(*schedule.Tick) {
		b := ledger.Get()
		b.Log = b.Log[:0]
		for rung := range bells.All() {
			b.Log = append(b.Log, rung.Note)
		}
		for range marks.All() {
			b.Dice.Uint64()
		}
	})
}

func v1Inputs(tick uint64) []reprise.Input[v1Input] {
	return []reprise.Input[v1Input]{
		{Player: 0, Joined: tick == 1, Value: v1Input{int16(tick), "a"}},
		{Player: 1, Joined: tick == 1, Left: tick == v1Last, Value: v1Input{-1, "bc"[:tick%3]}},
	}
}

const (
	v1Snapshot, v1Replay    = "testdata/v1.snapshot", "testdata/v1.replay"
	v1Saved, v1Last, v1Ends = 40, 60, 100
	v1LastHash              = "f4c0a632363520186a3d925c6efbc40c"
	v1EndHash               = "4835edef22331e61088323627bf660d3"
)

func runTo(t *testing.T, in *reprise.Instance[v1Input], tick uint64) string {
	for in.Tick() < tick {
		require.NoError(t, in.Step(v1Inputs(in.Tick()+1)...))
	}
	return in.Hash().String()
}

func TestGoldenV1FromTheStart(t *testing.T) {
	in, err := v1.New(v1.Params, 7, reprise.Options{})
	require.NoError(t, err)
	if _, err := os.Stat(v1Replay); *create && os.IsNotExist(err) {
		rec, err := replay.Create(v1Replay, in, replay.Options{KeyframeEvery: 25})
		require.NoError(t, err)
		for in.Tick() < v1Last {
			require.NoError(t, rec.Step(v1Inputs(in.Tick()+1)...))
			if in.Tick() == v1Saved {
				require.NoError(t, snapshot.Save(v1Snapshot, in.World, snapshot.Options{}))
			}
		}
		require.NoError(t, rec.Close())
	}
	assert.Equal(t, v1LastHash, runTo(t, in, v1Last))
	assert.Equal(t, v1EndHash, runTo(t, in, v1Ends))
}

func TestGoldenV1SnapshotRunsOn(t *testing.T) {
	file, err := snapshot.Open(v1Snapshot)
	require.NoError(t, err)
	require.Len(t, file.Parts, 8)
	timers := 0
	for _, part := range file.Parts {
		assert.Positive(t, part.Len, "the file must hold some of %s %s", part.Class, part.Name)
		timers += part.Timers
	}
	assert.Positive(t, timers)

	in, err := v1.Load(v1Snapshot, reprise.Options{})
	require.NoError(t, err)
	assert.Equal(t, uint64(v1Saved), in.Tick())
	assert.Equal(t, file.Hash, in.Hash())
	assert.Equal(t, v1EndHash, runTo(t, in, v1Ends))
}

func TestGoldenV1ReplayVerifiesAndRunsOn(t *testing.T) {
	data, err := os.ReadFile(v1Replay)
	require.NoError(t, err)
	player, err := replay.Play(&v1, bytes.NewReader(data), int64(len(data)), reprise.Options{})
	require.NoError(t, err)
	defer player.Close()
	assert.False(t, player.Info().Cut)
	require.NoError(t, player.Verify())
	assert.Equal(t, v1LastHash, player.Instance().Hash().String())

	require.NoError(t, player.Seek(v1Saved))
	file, err := snapshot.Open(v1Snapshot)
	require.NoError(t, err)
	assert.Empty(t, snapshot.Diff(file, player.Instance().World, snapshot.DiffOptions{}).Differences)
	assert.Equal(t, v1EndHash, runTo(t, player.Instance(), v1Ends))
}
