package snapshot_test

import (
	"bytes"
	"errors"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/schedule"
	"example.com/reprise/snapshot"
)

func migrate(w *ecs.World, data []byte, steps ...snapshot.Step) error {
	return snapshot.ReadInto(w, bytes.NewReader(data), snapshot.ReadOptions{Migrations: []snapshot.Migration{{Version: 1, Steps: steps}}})
}

// as saves v as component "c" at version 0, and loads it as a New at version 1.
func as[New, Old any](t *testing.T, v Old, steps ...snapshot.Step) (New, error) {
	old := version(t, 0, func(s ecs.Scope, _ systems) { ecs.Register[Old](s, "c") })
	old.Spawn()
	e := old.Spawn(v)
	now := version(t, 1, func(s ecs.Scope, _ systems) { ecs.Register[New](s, "c") })
	err := migrate(now.World, encode(t, old.World, false), steps...)
	got, _ := ecs.Read[New](now).Get(e)
	if err != nil {
		assert.Zero(t, now.Len())
	}
	return got, err
}

func becomes[New, Old any](t *testing.T, v Old, want New, steps ...snapshot.Step) {
	t.Helper()
	got, err := as[New](t, v, steps...)
	require.NoError(t, err)
	assert.Equal(t, want, got)
}

func refuses[New, Old any](t *testing.T, v Old, want string, steps ...snapshot.Step) {
	t.Helper()
	_, err := as[New](t, v, steps...)
	assert.ErrorContains(t, err, want)
}

func TestFieldsMatchByName(t *testing.T) {
	type wider struct {
		Z    string
		Y, X float64
	}
	c := snapshot.Component("c")
	becomes(t, Pos{1, 2}, wider{"", 2, 1})
	refuses[struct{ X float32 }](t, Pos{1, 2}, `component "c": field Y is no longer there; rename, drop or convert it in a migration`)
	becomes(t, Pos{1, 2}, struct{ X float32 }{1}, c.DropField("Y"))
	becomes(t, Pos{1, 2}, Pos{1, 0}, c.DropField("Y"))
	becomes(t, Pos{1, 2}, Pos{2, 1}, c.RenameField("X", "T"), c.RenameField("Y", "X"), c.RenameField("T", "Y"))
	becomes(t, Pos{1, 2}, Pos{1, 2}, c.RenameField("Later", "Z"), c.DropField("X.Y[].Z"), snapshot.Event("c").Drop())
	refuses[Pos](t, Pos{}, "which is taken", c.RenameField("X", "Y"))
	refuses[struct{ N int8 }](t, Extra{300}, `component "c": entity `+strconv.Itoa(ecs.PageSize)+`v1: field N holds 300, which int8 cannot hold exactly`)
}

func TestNestedFields(t *testing.T) {
	type oldTree struct {
		Value, Junk int32
		Kids        []oldTree
	}
	type tree struct {
		Kids []tree
		V    int64
	}
	c := snapshot.Component("c")
	becomes(t, oldTree{1, 9, []oldTree{{2, 9, nil}}}, tree{[]tree{{nil, 2}}, 1}, c.DropField("Junk"), c.RenameField("Value", "V"))

	type oldRoute struct {
		Home Pos
		Way  []Pos
	}
	type stop struct{ East float32 }
	type route struct {
		Home Pos
		Way  []stop
	}
	becomes(t, oldRoute{Pos{1, 2}, []Pos{{3, 4}}}, route{Pos{1, 2}, []stop{{3}}}, c.RenameField("Way[].X", "East"), c.DropField("Way[].Y"))
}

func TestConvert(t *testing.T) {
	type text struct{ S string }
	c := snapshot.Component("c")
	spell := snapshot.Convert(c, func(old struct{ N int64 }) (text, error) {
		if old.N < 0 {
			return text{}, errors.New("it is negative")
		}
		return text{"abc"[:old.N]}, nil
	})
	becomes(t, struct{ N int8 }{2}, text{"ab"}, spell)
	becomes(t, struct{ M int8 }{2}, struct{ A, B string }{B: "ab"}, c.RenameField("M", "N"), spell, c.RenameField("S", "B"))
	refuses[text](t, Extra{-1}, "v1: it is negative", spell)
	refuses[text](t, Extra{9}, "panicked: runtime error", spell)
	refuses[text](t, Pos{}, "field X is no longer there", spell)
}

func TestBadSteps(t *testing.T) {
	c := snapshot.Component("c")
	for want, step := range map[string]snapshot.Step{
		"zero value":                 {},
		"only be renamed or dropped": snapshot.System("s").DropField("X"),
		"no name to change":          snapshot.Params().Rename("p"),
		"the name is empty":          c.Rename(""),
		"must end in the name":       c.DropField("X[]"),
		"without a path":             c.RenameField("X", "A.B"),
		"is a pointer":               snapshot.Convert(c, func(struct{ P *int }) (Pos, error) { return Pos{}, nil }),
		"the function is nil":        snapshot.Convert[Pos, Pos](c, nil),
	} {
		refuses[Pos](t, Pos{}, want, step)
	}
}

func TestPartsThatComeAndGo(t *testing.T) {
	old := version(t, 0, func(s ecs.Scope, _ systems) {
		ecs.Register[Pos](s, "pos")
		ecs.Register[Bag](s, "unused")
		ecs.RegisterResource[Extra](s, "extra")
		ecs.RegisterEvent[Ping](s, "ping")
	})
	e := old.Spawn(Pos{1, 2})
	ecs.WriteResource[Extra](old).Get().N = 5
	ecs.Send[Ping](old).After(1, Ping{Text: "hi"})
	data := encode(t, old.World, false)
	now := version(t, 1, func(s ecs.Scope, _ systems) {
		ecs.Register[Pos](s, "place")
		ecs.Register[Tag](s, "added")
		ecs.RegisterResource[Extra](s, "more")
		ecs.RegisterResource[Score](s, "score")
		ecs.RegisterEvent[Ping](s, "call")
	})
	ecs.WriteResource[Score](now).Get().Sum = 1
	pos, extra, ping := snapshot.Component("pos"), snapshot.Resource("extra"), snapshot.Event("ping")
	assert.ErrorContains(t, migrate(now.World, data), `component "pos": the snapshot holds 1 of these`)
	assert.ErrorContains(t, migrate(now.World, data, pos.Drop()), `resource "extra": the snapshot holds 1`)
	assert.ErrorContains(t, migrate(now.World, data, pos.Drop(), extra.Drop()), `event "ping": the snapshot holds 1`)

	require.NoError(t, migrate(now.World, data, pos.Rename("place"), extra.Rename("more"), ping.Rename("call")))
	assert.Equal(t, Pos{1, 2}, *ecs.Write[Pos](now).Get(e))
	assert.Equal(t, 5, ecs.ReadResource[Extra](now).Get().N)
	assert.Zero(t, ecs.ReadResource[Score](now).Get())
	step(t, now, 1)
	assert.Equal(t, []Ping{{Text: "hi"}}, slices.Collect(ecs.Receive[Ping](now).All()))

	require.NoError(t, migrate(now.World, data, pos.Drop(), extra.Drop(), ping.Drop()))
	assert.True(t, now.Alive(e))
	assert.False(t, ecs.Read[Pos](now).Has(e))
	assert.Zero(t, ecs.ReadResource[Extra](now).Get())
	require.NoError(t, load(now.World, encode(t, now.World, false)))
}

func TestTwoCannotBecomeOne(t *testing.T) {
	declare := func(s ecs.Scope, _ systems) {
		ecs.Register[Pos](s, "a")
		ecs.Register[struct{ X, Y float32 }](s, "b")
	}
	old := version(t, 0, declare)
	old.Spawn(Pos{}, struct{ X, Y float32 }{})
	err := migrate(version(t, 1, declare).World, encode(t, old.World, false), snapshot.Component("a").Rename("b"))
	assert.ErrorContains(t, err, `component "a" and component "b" would both become`)
}

func TestUnreadEventsAndChanges(t *testing.T) {
	old := version(t, 0, func(s ecs.Scope, system systems) {
		ecs.Register[Pos](s, "pos")
		ecs.RegisterEvent[Ping](s, "ping")
		sys := system("slow").Run(func(*schedule.Tick) {})
		ecs.Receive[Ping](sys)
		ecs.Watch[Pos](sys)
	})
	e := old.Spawn(Pos{1, 2})
	ecs.Send[Ping](old).Send(Ping{Text: "hi"})
	data := encode(t, old.World, false)

	type place struct{ East, Y float64 }
	var seen map[string][]any
	now := version(t, 1, func(s ecs.Scope, system systems) {
		ecs.Register[place](s, "place")
		ecs.RegisterEvent[Ping](s, "ping")
		for _, name := range []string{"lazy", "new"} {
			sys := system(name)
			pings, changes := ecs.Receive[Ping](sys), ecs.Watch[place](sys)
			sys.Run(func(*schedule.Tick) {
				for p := range pings.All() {
					seen[name] = append(seen[name], p)
				}
				for c := range changes.All() {
					seen[name] = append(seen[name], c)
				}
			})
		}
	})
	run := func(steps ...snapshot.Step) error {
		seen = map[string][]any{}
		err := migrate(now.World, data, append(steps, snapshot.Component("pos").Rename("place"), snapshot.Component("place").RenameField("X", "East"))...)
		step(t, now, 2)
		return err
	}
	assert.ErrorContains(t, run(), `event "ping": system "slow" had yet to read 1 of these`)
	require.NoError(t, run(snapshot.System("slow").Rename("lazy")))
	assert.Equal(t, map[string][]any{"lazy": {Ping{Text: "hi"}, ecs.Change[place]{Entity: e, Added: true, Value: place{1, 2}}}}, seen)
	require.NoError(t, run(snapshot.System("slow").Drop()))
	assert.Empty(t, seen)

	unwatched := version(t, 1, func(s ecs.Scope, _ systems) { ecs.Register[Pos](s, "pos") })
	assert.ErrorContains(t, migrate(unwatched.World, data, snapshot.Event("ping").Drop()), `changes of "pos": system "slow" had yet to read 1`)
	assert.NoError(t, migrate(unwatched.World, data, snapshot.Event("ping").Drop(), snapshot.System("slow").Drop()))
}

type systems = func(name string) *schedule.System

// version returns an empty instance of one version of a simulation.
func version(t *testing.T, n int, declare func(ecs.Scope, systems)) *instance {
	def := reprise.Definition[reprise.None, reprise.None]{
		Name: "game", Version: n, Rate: 60,
		Declare: func(s *reprise.Setup[reprise.None, reprise.None]) error {
			declare(s, s.System)
			return nil
		},
	}
	in, err := def.New(reprise.None{}, 1, reprise.Options{Workers: 1})
	require.NoError(t, err)
	return in
}
