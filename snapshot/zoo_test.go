package snapshot_test

import (
	"bytes"
	"math"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/ordered"
	"example.com/reprise/rng"
	"example.com/reprise/schedule"
	"example.com/reprise/snapshot"
)

type (
	Pos struct{ X, Y float32 }
	Bag struct {
		Flag  bool
		Count int
		Name  string
		Items []int16
		Stock ordered.Map[string, int32]
	}
	Tag   struct{}
	Aims  ecs.Link
	Score struct {
		Sum    int64
		Odd    float64
		Recent []uint8
		Alarm  ecs.Timer
	}
	Ping struct {
		From ecs.Entity
		Text string
	}
	zooParams struct {
		Size  int
		Label string
	}
	instance = reprise.Instance[reprise.None]
	zooSetup = reprise.Setup[zooParams, reprise.None]
)

// zoo uses every sort of state, and feeds each back into the others.
func zoo() *reprise.Definition[zooParams, reprise.None] {
	return &reprise.Definition[zooParams, reprise.None]{
		Name: "zoo", Version: 1, Rate: 30, Params: zooParams{Size: 12, Label: "default"}, Declare: declareZoo,
	}
}

func declareZoo(s *zooSetup) error {
	ecs.Register[Pos](s, "pos")
	ecs.Register[Bag](s, "bag")
	ecs.Register[Tag](s, "tag")
	ecs.RegisterRelation[Aims](s, "aims", ecs.DropLink)
	ecs.RegisterResource[Score](s, "score")
	ecs.RegisterEvent[Ping](s, "ping")
	s.Populate(func(r *rng.Rand) {
		for i := range s.Params.Size {
			s.Spawn(Pos{X: float32(i)})
		}
		ecs.WriteResource[Score](s).Get().Odd = math.Copysign(0, -1)
	})
	declareChurn(s)

	listen := s.System("listen").Every(5)
	pings, bags, score := ecs.Receive[Ping](listen), ecs.Watch[Bag](listen), ecs.WriteResource[Score](listen)
	listen.Run(func(*schedule.Tick) {
		sc := score.Get()
		for p := range pings.All() {
			sc.Sum = sc.Sum*31 + int64(p.From.Bits()) + int64(len(p.Text))
		}
		for c := range bags.All() {
			sc.Sum = sc.Sum*37 + int64(c.Value.Count)
		}
		sc.Recent = append(sc.Recent[len(sc.Recent)/3:], uint8(sc.Sum))
	})
	return nil
}

func declareChurn(s *zooSetup) {
	sys := s.System("churn")
	pos, bag, tag, aims := ecs.Write[Pos](sys), ecs.Write[Bag](sys), ecs.Write[Tag](sys), ecs.Write[Aims](sys)
	score, ping, cmd := ecs.WriteResource[Score](sys), ecs.Send[Ping](sys), ecs.NewCommands(sys)
	q := ecs.NewQuery(sys, pos)
	sys.Run(func(t *schedule.Tick) {
		r, sc := t.Rand(), score.Get()
		var last ecs.Entity
		for row := range q.Rows() {
			e := row.Entity()
			pos.At(row).Y += float32(sc.Sum & 7)
			switch r.IntN(12) {
			case 0:
				cmd.Despawn(e)
			case 1:
				b := Bag{Flag: true, Count: r.IntN(100), Name: "n" + strconv.Itoa(r.IntN(100)), Items: []int16{1}}
				b.Stock.Set(b.Name, 1)
				bag.Add(e, b)
			case 2:
				tag.Add(e, Tag{})
			case 3:
				aims.Add(e, Aims{last})
			case 4:
				ping.Send(Ping{e, "now"})
			case 5:
				sc.Alarm = ping.After(1+r.IntN(9), Ping{e, "later"})
			case 6:
				ping.Cancel(sc.Alarm)
			case 7:
				cmd.Spawn(Pos{}, ecs.ChildOf{Target: e})
			default:
				if b := bag.Get(e); b != nil {
					b.Items[0]++
				}
			}
			last = e
		}
		for n := q.Count(); n < s.Params.Size; n++ {
			cmd.Spawn(Pos{X: float32(r.IntN(50))})
		}
	})
}

func newZoo(t testing.TB, size int, seed uint64, ticks int) *instance {
	in, err := zoo().New(zooParams{size, "test"}, seed, reprise.Options{Workers: 1})
	require.NoError(t, err)
	t.Cleanup(in.Close)
	step(t, in, ticks)
	return in
}

// step returns the hash after each tick.
func step(t require.TestingT, in *instance, ticks int) (hashes []ecs.Hash) {
	for range ticks {
		require.NoError(t, in.Step())
		hashes = append(hashes, in.Hash())
	}
	return hashes
}

func encode[S snapshot.State](t require.TestingT, s S, compress bool) []byte {
	var buf bytes.Buffer
	require.NoError(t, snapshot.Write(&buf, s, snapshot.Options{Compress: compress}))
	return buf.Bytes()
}

func read(t require.TestingT, data []byte) *snapshot.File {
	f, err := snapshot.Read(bytes.NewReader(data))
	require.NoError(t, err)
	return f
}

func load(w *ecs.World, data []byte) error {
	return snapshot.ReadInto(w, bytes.NewReader(data), snapshot.ReadOptions{})
}

// bare returns a world without a definition.
func bare() *ecs.World {
	w := ecs.NewWorld(1)
	ecs.Register[Pos](w, "pos")
	ecs.Register[Bag](w, "bag")
	ecs.RegisterResource[Score](w, "score")
	ecs.RegisterEvent[Ping](w, "ping")
	return w
}

func spawn(w *ecs.World, n int, components ...any) []ecs.Entity {
	entities := make([]ecs.Entity, n)
	w.SpawnAll(entities, components...)
	return entities
}
