package suite

import (
	"fmt"
	"runtime"
	"sync"
	"time"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/examples/nbody"
	"example.com/reprise/fmath"
)

// A report is a measurement that is not the ratio of two times.
type report struct {
	name  string
	print func(budget time.Duration)
}

func reports() []report {
	return []report{{"nbody", nbodySpeedUp}, {"scaling", scaling}, {"memory", memory}, {"allocations", allocations}}
}

func nbodySpeedUp(budget time.Duration) {
	const bodies = 4096
	withWorkers := func(workers int) Work {
		in := must(nbody.Definition.New(nbody.Params{Random: bodies}, 1, reprise.Options{Workers: workers}))
		return Work{Run: func() { check(in.Step()) }}
	}
	ns := measure(4*budget, withWorkers(1), withWorkers(2), bareGravity(bodies, 1), bareGravity(bodies, 2))
	ours, bare := ns[0]/ns[1], ns[2]/ns[3]
	fmt.Printf("nbody, %d bodies: 2 workers are %.2f× one, and 2 bare goroutines %.2f×: %.0f%% (target ≥ 90%%)%s\n",
		bodies, ours, bare, 100*ours/bare, verdict(ours/bare >= 0.9))
}

// bareGravity does nbody's arithmetic over plain slices.
func bareGravity(n, goroutines int) Work {
	pos, vel := make([]fmath.Vec3, n), make([]fmath.Vec3, n)
	for i, k := range Shuffled(n) {
		pos[i] = fmath.Vec3{X: float64(i), Y: float64(k)}
	}
	return Work{Run: func() {
		var wg sync.WaitGroup
		for g := range goroutines {
			wg.Go(func() {
				for i := g * n / goroutines; i < (g+1)*n/goroutines; i++ {
					vel[i] = pull(pos[i], pos)
				}
			})
		}
		wg.Wait()
	}}
}

func pull(here fmath.Vec3, all []fmath.Vec3) (sum fmath.Vec3) {
	for _, there := range all {
		d := there.Sub(here)
		if d2 := d.LengthSquared(); d2 > 0 {
			sum = sum.Add(d.Scale(1 / (d2 * fmath.Sqrt(d2))))
		}
	}
	return sum
}

func scaling(budget time.Duration) {
	tick := ecosystemTick(2)
	ms := func(n int) float64 { return measure(budget, tick(n))[0] / 1e6 }
	small, medium, large := ms(100_000), ms(1_000_000), ms(10_000_000)
	fmt.Printf("scaling: a tick and its hash take %.3g ms at 100k, %.3g ms at 1M and %.3g ms at 10M: %.1f× and %.1f× (target ≤ 15×)%s\n",
		small, medium, large, medium/small, large/medium, verdict(max(medium/small, large/medium) <= 15))
	const step, frame = 100_000, 1000.0 / 30
	fits, fails := 0, 10_000_000/step+1
	for fails-fits > 1 {
		if mid := (fits + fails) / 2; ms(mid*step) <= frame {
			fits = mid
		} else {
			fails = mid
		}
	}
	fmt.Printf("scaling: the largest ecosystem whose median tick holds 30 Hz has %d entities\n", fits*step)
}

func heapBytes() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

// memory measures the Go heap, so it counts every cache and spare buffer.
func memory(time.Duration) {
	const n = 1 << 20
	before := heapBytes()
	show := func(name string, w *ecs.World, values float64) {
		w.Hash()
		used, limit := heapBytes()-before, 1.5*values+16*float64(w.Len())
		fmt.Printf("memory, %s: %.1f bytes per entity (target ≤ %.1f)%s\n", name, used/float64(w.Len()), limit/float64(w.Len()), verdict(used <= limit))
	}
	show("fresh", moving(n).World, n*valueBytes)
	show("256 kinds", combinations(n, 256).World, n*(valueBytes+4*16))
	show("half dead", halfDead(n).World, n*valueBytes)
	show("a component on 1 in 1,000", sparse(n).World, n*16+n/1000*16)

	in := newEcosystem(100_000, 2)
	for _, tick := range []uint64{2000, 10_000} {
		for in.Tick() < tick {
			check(in.Step())
		}
		var own, values float64
		for _, s := range in.Stats() {
			own += float64(s.Bytes)
			values += float64(s.Len) * map[string]float64{"position": 8, "velocity": 8, "energy": 4, "birth": 4, "food": 4}[s.Name]
		}
		count := float64(in.Len())
		fmt.Printf("memory, ecosystem at tick %d: %.1f bytes per entity in the world (target ≤ %.1f)%s, %.1f in all with its spatial index\n",
			tick, own/count, 1.5*values/count+16, verdict(own <= 1.5*values+16*count), (heapBytes()-before)/count)
	}
	runtime.KeepAlive(in)
}

func sparse(n int) *fixture {
	f := resting(n)
	vel := ecs.Write[Velocity](f)
	for i := 0; i < n; i += 1000 {
		vel.Add(f.entities[i], Velocity{})
	}
	return f
}

func allocations(time.Duration) {
	const ticks = 1000
	tick := ecosystemTick(2)(100_000).Run
	var before, after runtime.MemStats
	for range ticks {
		tick()
	}
	runtime.ReadMemStats(&before)
	for range ticks {
		tick()
	}
	runtime.ReadMemStats(&after)
	fmt.Printf("allocations: %d in %d ticks of the 100k ecosystem, with hashes, on 2 workers\n", after.Mallocs-before.Mallocs, ticks)
}
