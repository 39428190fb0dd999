package fmath_test

import (
	"fmt"
	"slices"

	"example.com/reprise/fmath"
)

func Example() {
	// doc:overview
	position, velocity := fmath.Vec2{X: 10}, fmath.Vec2{X: 3, Y: 4}
	const dt = 1.0 / 60

	velocity = velocity.Rotate(fmath.Pi / 6).Scale(fmath.Exp(-0.5 * dt))
	position = position.Add(velocity.Scale(dt))
	cell := fmath.ToInt32(fmath.Floor(position.X / 4))

	fmt.Println(position, cell)
	// doc:end
	// Output:
}

func ExampleMulAdd() {
	x, n := 10.0, 10.0
	// Written as 1 - x*(1/n), this is -5.55e-17 on arm64.
	fmt.Println(fmath.MulAdd(-x, 1/n, 1))
	// Output: 0
}

func ExampleToInt32() {
	fmt.Println(fmath.ToInt32(-2.9), fmath.ToInt32(1e20), fmath.ToInt32(fmath.NaN()))
	// Output: -2 2147483647 0
}

func ExampleCompare() {
	xs := []float64{fmath.NaN(), 1, 0, fmath.Copysign(0, -1), fmath.Inf(-1)}
	slices.SortFunc(xs, fmath.Compare)
	fmt.Println(xs)
	// Output: [-Inf -0 0 1 NaN]
}

func ExampleExactSum() {
	var left, right fmath.ExactSum
	left.Add(1e16)
	left.Add(1)
	right.Add(-1e16)
	right.Add(1)
	right.Add(1)
	left.Merge(&right)
	fmt.Println(left.Sum())
	// Output: 3
}
