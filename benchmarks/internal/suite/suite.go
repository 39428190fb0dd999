// Package suite holds the benchmark cases and measures them.
package suite

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"runtime"
	"runtime/pprof"
	"slices"
	"time"
)

// Work is something to time.
type Work struct {
	Prepare func() // if not nil, runs untimed before each Run
	Run     func()
}

// A Maker sets up work on n entities. A function that returns one is marked
// noinline, because Go inlines nothing into the closures of an inlined function.
type Maker func(n int) Work

// A Case compares the time of Subject with that of Baseline.
type Case struct {
	Name    string
	Sizes   []int // 16k and 1M entities if nil
	Subject Maker
	// Baseline is nil if it is another library, which this module does not
	// depend on. The case then prints a time alone.
	Baseline Maker
	Against  string
	AtMost   float64 // the target for subject ÷ baseline
}

// Main runs the cases that the flags select. peers supplies the baselines that
// the cases lack, by case name.
func Main(peers map[string]Maker) {
	only := flag.String("only", "", "run the cases whose \"name/size\" matches this `regexp`")
	budget := flag.Duration("time", time.Second, "how long to measure each case")
	profile := flag.String("cpuprofile", "", "write a CPU profile to this `file`")
	flag.Parse()
	filter := must(regexp.Compile(*only))
	if *profile != "" {
		check(pprof.StartCPUProfile(must(os.Create(*profile))))
		defer pprof.StopCPUProfile()
	}
	const row = "%-34s %8v %10s %10s %7s %8s  %s\n"
	fmt.Printf(row, "case", "entities", "ns/entity", "baseline", "ratio", "target", "against")
	for _, c := range slices.Concat(loopCases(), changeCases(), stateCases(), modelCases()) {
		if c.Baseline == nil {
			c.Baseline = peers[c.Name]
		}
		if c.Sizes == nil {
			c.Sizes = []int{16 << 10, 1 << 20}
		}
		for _, n := range c.Sizes {
			if !filter.MatchString(fmt.Sprintf("%s/%d", c.Name, n)) {
				continue
			}
			perEntity := func(ns float64) string { return fmt.Sprintf("%.3g", ns/float64(n)) }
			if c.Baseline == nil {
				fmt.Printf(row, c.Name, n, perEntity(measure(*budget, c.Subject(n))[0]), "", "", "", "")
				continue
			}
			ns := measure(*budget, c.Subject(n), c.Baseline(n))
			fmt.Printf(row, c.Name, n, perEntity(ns[0]), perEntity(ns[1]), fmt.Sprintf("%.3g", ns[0]/ns[1]), fmt.Sprintf("≤ %.3g", c.AtMost), c.Against+verdict(ns[0]/ns[1] <= c.AtMost))
		}
	}
	for _, r := range reports() {
		if filter.MatchString(r.name) {
			r.print(*budget)
		}
	}
}

// measure returns the median nanoseconds of one Run of each work. They take
// turns in slices of a few milliseconds, so that a drift in the machine's speed
// hits all alike.
func measure(budget time.Duration, works ...Work) []float64 {
	runtime.GC()
	samples := make([][]float64, len(works))
	for start := time.Now(); len(samples[0]) < 5 || time.Since(start) < budget; {
		for i, w := range works {
			samples[i] = append(samples[i], sample(w))
		}
	}
	medians := make([]float64, len(works))
	for i, s := range samples {
		slices.Sort(s)
		medians[i] = s[len(s)/2]
	}
	return medians
}

// sample runs w once to warm the caches, and then for about 5 ms.
func sample(w Work) float64 {
	var total time.Duration
	runs := -1
	for start := time.Now(); runs < 1 || time.Since(start) < 5*time.Millisecond; runs++ {
		if w.Prepare != nil {
			w.Prepare()
		}
		began := time.Now()
		if w.Run(); runs >= 0 {
			total += time.Since(began)
		}
	}
	return float64(total) / float64(runs)
}

func verdict(met bool) string {
	if met {
		return ""
	}
	return "  MISSED"
}

func check(err error) {
	if err != nil {
		fmt.Fprintln(os.Stderr, "benchmarks:", err)
		os.Exit(2)
	}
}

func must[T any](v T, err error) T {
	check(err)
	return v
}
