package reprise_test

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/rng"
	"example.com/reprise/schedule"
)

type (
	purse      struct{ Coins int }
	bankParams struct {
		Purses int
		Fees   []int
	}
	deposit   struct{ Amounts []int }
	bankSetup = reprise.Setup[bankParams, deposit]
	bankInput = reprise.Input[deposit]
)

// bank returns a definition in which a random purse gets each deposit. more
// declares whatever else a test needs.
func bank(more func(s *bankSetup)) *reprise.Definition[bankParams, deposit] {
	return &reprise.Definition[bankParams, deposit]{
		Name: "bank", Rate: 20, Players: 3, Params: bankParams{Purses: 10, Fees: []int{1}},
		Declare: func(s *bankSetup) error {
			if s.Params.Purses < 1 {
				return errors.New("there must be a purse")
			}
			ecs.Register[purse](s, "purse")
			s.Populate(func(r *rng.Rand) {
				for range s.Params.Purses {
					s.Spawn(purse{r.IntN(1000)})
				}
			})
			s.Metric("purses", func() float64 { return float64(s.Len()) })
			sys := s.System("pay")
			purses := ecs.Write[purse](sys)
			sys.Run(func(t *schedule.Tick) {
				for _, input := range s.Inputs() {
					for _, amount := range input.Value.Amounts {
						purses.Get(ecs.EntityFromBits(t.Rand().Uint64N(uint64(s.Len()))<<32 | 1)).Coins += amount - s.Params.Fees[0]
					}
				}
			})
			if more != nil {
				more(s)
			}
			return nil
		},
	}
}

func openBank(t *testing.T, seed uint64, more func(s *bankSetup)) *reprise.Instance[deposit] {
	def := bank(more)
	in, err := def.New(def.Params, seed, reprise.Options{})
	require.NoError(t, err)
	t.Cleanup(in.Close)
	return in
}

func TestSeedsRepeatAndDifferSideBySide(t *testing.T) {
	var hashes [100][2]ecs.Hash
	var wg sync.WaitGroup
	for seed := range hashes {
		for run := range 2 {
			in := openBank(t, uint64(seed), nil)
			wg.Go(func() {
				for range 10 {
					assert.NoError(t, in.Step(bankInput{Value: deposit{[]int{5, 7}}}))
				}
				// The seed is hashed too, so compare what it led to.
				i := slices.IndexFunc(in.Stats(), func(s ecs.Stats) bool { return s.Name == "purse" })
				hashes[seed][run] = in.Stats()[i].Hash
			})
		}
	}
	wg.Wait()
	distinct := map[ecs.Hash]bool{}
	for _, pair := range hashes {
		assert.Equal(t, pair[0], pair[1])
		distinct[pair[0]] = true
	}
	assert.Len(t, distinct, len(hashes))
}

func TestInputsArriveInPlayerOrderAsCopies(t *testing.T) {
	var seen []string
	in := openBank(t, 1, func(s *bankSetup) {
		s.System("vandal").Run(func(*schedule.Tick) {
			seen = append(seen, fmt.Sprint(s.Inputs()))
			for _, input := range s.Inputs() {
				clear(input.Value.Amounts)
			}
		})
	})
	inputs := []bankInput{{Player: 2, Left: true, Value: deposit{[]int{9}}}, {Player: 0, Joined: true}}
	require.NoError(t, in.Step(inputs...))
	require.NoError(t, in.Step())
	assert.Equal(t, []string{"[{0 true false {[]}} {2 false true {[9]}}]", "[]"}, seen)
	assert.Equal(t, []int{9}, inputs[0].Value.Amounts)
}

func TestBadInputsChangeNothing(t *testing.T) {
	in := openBank(t, 1, nil)
	before := in.Hash()
	assert.ErrorContains(t, in.Step(bankInput{Player: 3}), "tick 1 has an input for player 3, but the definition's Players is 3")
	assert.ErrorContains(t, in.Step(bankInput{Player: -1}), "player -1")
	assert.ErrorContains(t, in.Step(bankInput{Player: 1}, bankInput{}, bankInput{Player: 1}), "two inputs for player 1")
	assert.Equal(t, before, in.Hash())
	assert.NoError(t, in.Step())
}

func TestAStepInsideATickLeavesItsInputs(t *testing.T) {
	var in *reprise.Instance[deposit]
	in = openBank(t, 1, func(s *bankSetup) {
		s.System("meddle").Run(func(*schedule.Tick) {
			assert.ErrorContains(t, in.Step(), "a system is running")
			assert.Len(t, s.Inputs(), 1)
		})
	})
	assert.NoError(t, in.Trace(func(string) { assert.ErrorContains(t, in.Step(), "a tick is being traced") }, bankInput{}))
}

func TestParametersAreCopiedAndHashed(t *testing.T) {
	def := bank(nil)
	params := bankParams{Purses: 10, Fees: []int{1}}
	in, err := def.New(params, 1, reprise.Options{})
	require.NoError(t, err)
	params.Fees[0] = 2
	other, err := def.New(params, 1, reprise.Options{})
	require.NoError(t, err)
	assert.NotEqual(t, in.Hash(), other.Hash())

	same, input := openBank(t, 1, nil), bankInput{Value: deposit{[]int{5}}}
	require.NoError(t, errors.Join(in.Step(input), same.Step(input)))
	assert.Equal(t, same.Hash(), in.Hash())
}

func TestTimeMetricsAndCosts(t *testing.T) {
	in := openBank(t, 9, func(s *bankSetup) { s.Metric("age", func() float64 { return float64(s.Tick()) }) })
	for range 30 {
		require.NoError(t, in.Step())
	}
	assert.EqualValues(t, 9, in.Seed())
	assert.Equal(t, 1500*time.Millisecond, in.Time().Elapsed())
	assert.Equal(t, map[string]float64{"purses": 10, "age": 30}, maps.Collect(in.Metrics()))
	assert.Equal(t, []schedule.Cost{{System: "pay", Runs: 30}}, in.Costs())
}

func TestAPanicReachesTheCallerOfStep(t *testing.T) {
	in := openBank(t, 1, func(s *bankSetup) { s.System("audit").Every(2).Run(func(*schedule.Tick) { panic("fraud") }) })
	require.NoError(t, in.Step())
	var fault *schedule.Error
	require.ErrorAs(t, in.Step(), &fault)
	assert.EqualError(t, fault, `tick 2, system "audit": panic: fraud`)
	assert.ErrorIs(t, in.Step(), fault)
}

func TestBadDefinitionsAreRefused(t *testing.T) {
	type definition = reprise.Definition[bankParams, deposit]
	declare := func(more func(s *bankSetup)) func(*definition) { return func(d *definition) { *d = *bank(more) } }
	for want, spoil := range map[string]func(d *definition){
		"the name is empty":               func(d *definition) { d.Name = "" },
		"the limit is 128":                func(d *definition) { d.Name = strings.Repeat("n", 129) },
		"the Declare function is missing": func(d *definition) { d.Declare = nil },
		"version must be from 0":          func(d *definition) { d.Version = -1 },
		"from 0 to 256, not 257":          func(d *definition) { d.Players = 257 },
		"from 0 to 256, not -1":           func(d *definition) { d.Players = -1 },
		"ticks per second, not -1":        func(d *definition) { d.Rate = -1 },
		"the Rate is missing":             func(d *definition) { d.Rate = 0 },
		`system "idle" has no steps`:      declare(func(s *bankSetup) { ecs.Read[purse](s.System("idle")) }),
		"bank: there must be a purse":     func(d *definition) { d.Params.Purses = 0 },
		"a bot needs players": func(d *definition) {
			*d = *bank(func(s *bankSetup) { s.Bot(nil) })
			d.Players = 0
		},
		`bank: ecs: component "purse": the name is taken`: declare(func(s *bankSetup) { ecs.Register[deposit](s, "purse") }),
		`metric "tick": the name is taken`:                declare(func(s *bankSetup) { s.Metric("tick", nil) }),
		`metric "purses": the name is taken`:              declare(func(s *bankSetup) { s.Metric("purses", nil) }),
		"without control characters":                      declare(func(s *bankSetup) { s.Metric("a\n", nil) }),
		"inputs exist only while systems run":             declare(func(s *bankSetup) { s.Inputs() }),
		"bank: populating: panic: empty vault":            declare(func(s *bankSetup) { s.Populate(func(*rng.Rand) { panic("empty vault") }) }),
		`system "late" is declared after set-up`:          declare(func(s *bankSetup) { s.Populate(func(*rng.Rand) { s.System("late") }) }),
		"Populate is declared after set-up":               declare(func(s *bankSetup) { s.Populate(func(*rng.Rand) { s.Populate(nil) }) }),
		"instance_test.go":                                declare(func(s *bankSetup) { s.Params.Fees[len(s.Params.Fees)]++ }),
		"at most 1024 metrics": declare(func(s *bankSetup) {
			for i := range 1024 {
				s.Metric(fmt.Sprint(i), nil)
			}
		}),
	} {
		def := bank(nil)
		spoil(def)
		_, err := def.New(def.Params, 1, reprise.Options{})
		assert.ErrorContains(t, err, want)
	}
}

func refusedTypes[P, I any]() error {
	def := reprise.Definition[P, I]{Name: "types", Rate: 1, Declare: func(*reprise.Setup[P, I]) error { return nil }}
	_, err := def.New(def.Params, 1, reprise.Options{})
	return err
}

func TestBadParameterAndInputTypesAreRefused(t *testing.T) {
	assert.NoError(t, refusedTypes[reprise.None, uint8]())
	assert.ErrorContains(t, refusedTypes[int, reprise.None](), "the parameters must be a struct")
	assert.ErrorContains(t, refusedTypes[struct{ Next *int }, reprise.None](), "parameters: field Next is a pointer")
	assert.ErrorContains(t, refusedTypes[reprise.None, struct{ Keys map[int]bool }](), "input: field Keys is a")
}
