// Package sweeptest holds what the tests of sweeps share: a model that misbehaves
// on request. Package program runs its command line as a process.
package sweeptest

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"time"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/rng"
	"example.com/reprise/schedule"
)

// Environment variables that the model reads.
const (
	// LogEnv names a file that gets a line "SEED" as each run starts.
	LogEnv = "SWEEPTEST_LOG"
	// SkewEnv, if set, makes a bad machine.
	SkewEnv = "SWEEPTEST_SKEW"
	// GateEnv names a file. While it exists, a run with the fault "wait" does.
	GateEnv = "SWEEPTEST_GATE"
)

// Params are the model's parameters.
type Params struct {
	Drift     float64
	Label     string
	Steps     []int
	Sleep     time.Duration // in the first tick
	Fault     string
	FaultSeed uint64 // the fault strikes this seed and those above it
}

type position struct{ X float64 }

// Walk returns a random walk that a bot pushes along.
func Walk() *reprise.Definition[Params, int32] {
	return &reprise.Definition[Params, int32]{Name: "walk", Version: 1, Rate: 10, Players: 2, Declare: declare}
}

func declare(s *reprise.Setup[Params, int32]) error {
	p, seed := s.Params, s.Seed()
	if p.Fault == "refuse" {
		return errors.New("=refused")
	}
	ecs.RegisterResource[position](s, "position")
	sys := s.System("walk")
	at := ecs.WriteResource[position](sys)
	skew := float64(len(os.Getenv(SkewEnv)))
	sys.Run(func(t *schedule.Tick) {
		if t.Tick == 1 {
			time.Sleep(p.Sleep)
			if seed >= p.FaultSeed {
				misbehave(p.Fault)
			}
		}
		at.Get().X += t.Rand().Normal(p.Drift, 1) + skew
		for _, in := range s.Inputs() {
			at.Get().X += float64(in.Value)
		}
	})
	s.Bot(func(_ int, r *rng.Rand) int32 { return int32(r.IntN(3)) - 1 })
	s.Populate(func(*rng.Rand) { logRun(seed) })
	seen := ecs.WriteResource[position](s)
	s.Metric("x", func() float64 { return seen.Get().X })
	s.Metric("drift", func() float64 { return p.Drift })
	if p.Label == "extra" {
		s.Metric("@extra", func() float64 { return float64(seed) })
	}
	return nil
}

func logRun(seed uint64) {
	if f, err := os.OpenFile(os.Getenv(LogEnv), os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600); err == nil {
		fmt.Fprintln(f, seed)
		f.Close()
	}
}

func misbehave(fault string) {
	switch fault {
	case "panic":
		panic("planted")
	case "hang":
		time.Sleep(time.Hour)
	case "overflow":
		debug.SetMaxStack(1 << 20)
		fmt.Println(recurse(0))
	case "exit":
		os.Exit(0)
	case "goexit":
		runtime.Goexit()
	case "print":
		fmt.Print(`{"run":0,"error":"no line end`)
		fmt.Fprintln(os.Stderr, "panic: only words")
	case "wait":
		for gated() {
			time.Sleep(5 * time.Millisecond)
		}
	}
}

func gated() bool {
	_, err := os.Stat(os.Getenv(GateEnv))
	return err == nil
}

func recurse(depth int) int {
	if depth < 0 {
		return 0
	}
	return recurse(depth+1) + 1
}
