package clock_test

import (
	"fmt"
	"time"

	"example.com/reprise/clock"
)

func ExampleTime() {
	now := clock.Time{Tick: 45, Rate: 30}
	fmt.Println(now.Seconds(), now.Elapsed(), now.Ticks(2*time.Second))
	// Output: 1.5 1.5s 60
}

// A real host passes time.Now(), and waits for the display or sleeps for
// Until between frames.
func ExamplePacer() {
	pacer, err := clock.NewPacer(50, clock.PacerOptions{})
	if err != nil {
		panic(err)
	}
	now, tick := time.Unix(0, 0), 0
	for range 4 {
		for range pacer.Advance(now) {
			tick++ // step the simulation
		}
		fmt.Println("draw tick", tick, "alpha", pacer.Alpha())
		now = now.Add(15 * time.Millisecond)
	}
	// Output:
	// draw tick 0 alpha 0
	// draw tick 0 alpha 0.75
	// draw tick 1 alpha 0.5
	// draw tick 2 alpha 0.25
}
