package batch_test

import (
	"encoding/json"
	"flag"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"example.com/reprise"
	"example.com/reprise/internal/batch"
	"example.com/reprise/internal/sim"
	"example.com/reprise/internal/sweeptest"
)

// TestMain fixes the seed of the property tests; -rapid.seed=0 draws a new one.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	m.Run()
}

func spec(t require.TestingT, seeds string, vary ...string) batch.Spec {
	def, err := sim.DefinitionOf(sweeptest.Walk())
	require.NoError(t, err)
	s := batch.Spec{Def: def, Base: def.NewParams(), Ticks: 3}
	s.Seeds, err = batch.ParseSeeds(seeds)
	require.NoError(t, err)
	for _, text := range vary {
		axis, err := batch.ParseAxis(text)
		require.NoError(t, err)
		s.Vary = append(s.Vary, axis)
	}
	return s
}

func ledger(t require.TestingT, s batch.Spec) *batch.Ledger {
	plan, err := batch.NewPlan(s)
	require.NoError(t, err)
	return batch.NewLedger(plan)
}

func success(task batch.Task, x float64) batch.Result {
	return batch.Result{Task: task, Hash: batch.Digest([]byte{byte(task.Run)}), Metrics: []string{"x"}, Values: batch.Values{x}}
}

func csvOf(t require.TestingT, l *batch.Ledger) string {
	var b strings.Builder
	require.NoError(t, l.WriteCSV(&b))
	return b.String()
}

func TestParseAxis(t *testing.T) {
	for text, want := range map[string][]string{
		"k=1, 2 ,3":            {"1", "2", "3"},
		"k=[1,2],[[3],[4,5]]":  {"[1,2]", "[[3],[4,5]]"},
		`k={a=1,b="},"},{a=2}`: {`{a=1,b="},"}`, "{a=2}"},
		`k="a,\"b", 'c,\',""`:  {`"a,\"b"`, `'c,\'`, `""`},
		"k=it's,a[,b=c":        {"it's", "a[", "b=c"},
	} {
		axis, err := batch.ParseAxis(text)
		require.NoError(t, err, text)
		assert.Equal(t, batch.Axis{Key: "k", Values: want}, axis)
	}
	for _, text := range []string{"", "k", "=1", "k=", "k=1,,2", "k=1,", "k=[1,2", `k="a`, `k="\`} {
		_, err := batch.ParseAxis(text)
		assert.Error(t, err, text)
	}
}

func TestParseSeeds(t *testing.T) {
	seeds, err := batch.ParseSeeds("7, 0..2,18446744073709551614..18446744073709551615")
	require.NoError(t, err)
	assert.Equal(t, []uint64{7, 0, 1, 2, math.MaxUint64 - 1, math.MaxUint64}, seeds)
	for _, text := range []string{"", "-1", "1..", "..2", "2..1", "1...3", "1-5", "0..10000000", "1,1..10000000"} {
		_, err := batch.ParseSeeds(text)
		assert.Error(t, err, text)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(`k=[1,"a,\""],'b',c`)
	f.Add("1..3,9")
	f.Fuzz(func(t *testing.T, text string) {
		if seeds, err := batch.ParseSeeds(text); err == nil {
			require.True(t, len(seeds) > 0 && len(seeds) <= batch.MaxRuns)
		}
		if axis, err := batch.ParseAxis(text); err == nil {
			bare := func(s string) string { return strings.Join(strings.Fields(s), "") }
			require.Equal(t, bare(text), bare(axis.Key+"="+strings.Join(axis.Values, ",")))
		}
	})
}

func TestPlanRefusals(t *testing.T) {
	many := func(key string, n int) string {
		values := make([]string, n)
		for i := range values {
			values[i] = strconv.Itoa(i)
		}
		return key + "=" + strings.Join(values, ",")
	}
	for want, s := range map[string]batch.Spec{
		"seed 3 is given twice":      spec(t, "1..3,3"),
		"are the same parameters":    spec(t, "1", "drift=1,1.0"),
		"give each key":              spec(t, "1", "drift=1,2", "Drift=3,4"),
		"limit of 100000 parameter":  spec(t, "1", many("drift", 400), many("label", 400)),
		"the limit of 10000000 runs": spec(t, "1..100000", many("drift", 101)),
	} {
		_, err := batch.NewPlan(s)
		assert.ErrorContains(t, err, want)
	}
}

// Workers on every CPU must agree on these, or they would refuse each other's sweeps.
func TestGoldenIdentity(t *testing.T) {
	assert.Equal(t, batch.Identity{Name: "walk", Version: 1, Defaults: "241ca2d10e54a07f2203cda745b96193", Shape: "6d4f71b50885cc9ffe65d53bb2b40fe6"},
		batch.Identify(spec(t, "1").Def))
}

func TestIdentityTellsDefinitionsApart(t *testing.T) {
	type walk = reprise.Definition[sweeptest.Params, int32]
	type setup = reprise.Setup[sweeptest.Params, int32]
	for want, change := range map[string]func(d *walk){
		"version 2":           func(d *walk) { d.Version++ },
		`simulation is "run"`: func(d *walk) { d.Name = "run" },
		"defaults":            func(d *walk) { d.Params.Drift++ },
		"rate":                func(d *walk) { d.Rate++ },
		"metrics": func(d *walk) {
			d.Declare = func(s *setup) error {
				s.Metric("more", func() float64 { return 0 })
				return sweeptest.Walk().Declare(s)
			}
		},
	} {
		other := sweeptest.Walk()
		change(other)
		def, err := sim.DefinitionOf(other)
		require.NoError(t, err)
		assert.Contains(t, batch.Identify(def).Unlike(batch.Identify(spec(t, "1").Def)), want)
	}
}

func TestCSVColumns(t *testing.T) {
	s := spec(t, "4", "drift=-1", "label=-a,extra", "fault=none,refuse")
	s.Ticks = 0
	l := ledger(t, s)
	require.NoError(t, batch.RunLocal(t.Context(), l, 3, func() batch.Runner { return batch.InProcess{Defs: []*sim.Definition{s.Def}} }))
	const run = "run walk --seed 4 --ticks 0 --set drift=-1 --set label="
	assert.Equal(t, "seed,param.drift,label,fault,hash,x,drift,'@extra,error,command\n"+
		"4,-1,'-a,none,"+l.Row(0).Hash+",0,-1,,,"+run+"-a --set fault=none\n"+
		"4,-1,'-a,refuse,,,,,walk: =refused,"+run+"-a --set fault=refuse\n"+
		"4,-1,extra,none,"+l.Row(2).Hash+",0,-1,4,,"+run+"extra --set fault=none\n"+
		"4,-1,extra,refuse,,,,,walk: =refused,"+run+"extra --set fault=refuse\n", csvOf(t, l))
}

func TestSummary(t *testing.T) {
	l := ledger(t, spec(t, "1..9"))
	for run, x := range []float64{2, 4, 4, 4, 5, 5, 7, 9} {
		require.NoError(t, l.Add(success(batch.Task{Run: run}, x)))
	}
	require.NoError(t, l.Add(l.Plan.Job(8).Failed("=1+1", "")))
	var b strings.Builder
	require.NoError(t, l.WriteSummary(&b))
	// The squared deviations sum to 32, and the root of 32/7 is 2.13809.
	assert.Equal(t, "walk: 8 runs, and 1 failed metric mean sd min max x 5 2.13809 2 9", strings.Join(strings.Fields(b.String()), " "))
	assert.Contains(t, csvOf(t, l), ",'=1+1,")
}

func TestValuesSurviveJSON(t *testing.T) {
	want := batch.Result{Metrics: make([]string, 5), Values: batch.Values{math.NaN(), math.Inf(-1), math.Copysign(0, -1), 5e-324, 0.1}}
	text, err := json.Marshal(want)
	require.NoError(t, err)
	var got batch.Result
	require.NoError(t, json.Unmarshal(text, &got))
	require.Len(t, got.Values, 5)
	assert.Empty(t, got.Unlike(&want))
	got.Values[2] = 0
	assert.NotEmpty(t, got.Unlike(&want))
}

func TestResultsCountOnceInAnyOrder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		runs := rapid.IntRange(1, 20).Draw(t, "runs")
		s := spec(t, "1.."+strconv.Itoa(runs))
		s.Verify = float64(rapid.IntRange(0, runs).Draw(t, "checks")) / float64(runs)
		l, orderly := ledger(t, s), ledger(t, s)
		recorded := 0
		l.Record = func(batch.Result) error { recorded++; return nil }
		var out []batch.Task
		for l.Left() > 0 {
			for job, ok := l.Next(); ok; job, ok = l.Next() {
				out = append(out, job.Task, job.Task)
			}
			i := rapid.IntRange(0, len(out)-1).Draw(t, "next")
			require.NoError(t, l.Add(success(out[i], float64(out[i].Run))))
			out = append(out[:i], out[i+1:]...)
		}
		for run := range runs {
			require.NoError(t, orderly.Add(success(batch.Task{Run: run}, float64(run))))
		}
		require.Equal(t, runs+int(math.Round(s.Verify*float64(runs))), recorded)
		require.Equal(t, csvOf(t, orderly), csvOf(t, l))
	})
}

func TestSecondResults(t *testing.T) {
	l := ledger(t, spec(t, "1"))
	first := batch.Task{}
	for _, junk := range []batch.Result{{}, {Hash: "=1+1"}, success(batch.Task{Run: -1}, 0), success(batch.Task{Run: 1}, 0)} {
		require.NoError(t, l.Add(junk))
	}
	assert.Equal(t, 1, l.Left())
	for _, r := range []batch.Result{l.Plan.Job(0).TimedOut(), success(first, 1), l.Plan.Job(0).TimedOut()} {
		require.NoError(t, l.Add(r))
	}
	assert.Empty(t, l.Row(0).Err+l.Difference(0), "a success outranks a run that was cut short")
	require.NoError(t, l.Add(success(first, 2)))
	require.NoError(t, l.Add(success(batch.Task{Check: true}, 1)))
	assert.Equal(t, `metric "x" is 2, not 1`, l.Difference(0))
	assert.Zero(t, l.Left())
}
