package kernel_test

import (
	"fmt"

	"example.com/reprise/kernel"
)

func Example() {
	type Position struct{ X, Y float32 }
	type Velocity struct{ X, Y float32 }
	positions := []Position{{1, 1}, {99, 0}}
	velocities := []Velocity{{2, 4}, {6, -1}}

	pos := kernel.Floats[float32](positions)
	kernel.AddScaled(pos, kernel.Floats[float32](velocities), 0.5)
	kernel.Wrap(pos, 100)
	fmt.Println(positions)
	// Output: [{2 3} {2 99.5}]
}

func ExampleDot() {
	type Velocity struct{ X, Y, Z float64 }
	v := kernel.Floats[float64]([]Velocity{{1, 2, 2}, {0, 3, 4}})
	fmt.Println("kinetic energy of unit masses:", kernel.Dot(v, v)/2)
	// Output: kinetic energy of unit masses: 17
}
