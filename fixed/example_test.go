package fixed_test

import (
	"fmt"

	"example.com/reprise/fixed"
)

func Example() {
	// doc:basics
	const gravity = 981 * fixed.Q16One / 100 // a constant, rounded towards zero
	dt := fixed.Ratio[fixed.Q16](1, 32)

	height, speed := 10*fixed.Q16One, fixed.Q16(0)
	ticks := 0
	for ; height > 0; ticks++ {
		speed += gravity.Mul(dt)
		height -= speed.Mul(dt)
	}
	fmt.Println(ticks, speed) // 46 14.10196
	// doc:end

	// Output: 46 14.10196
}

func ExampleQ8_MulChecked() {
	x := 20 * fixed.Q8One
	fmt.Println(x.Mul(x), x.MulSat(x))
	fmt.Println(x.MulChecked(x))
	// Output:
	// -112 127.996
	// -112 false
}

func ExampleParse() {
	fmt.Println(fixed.Parse[fixed.Q16]("0.1"))
	fmt.Println(fixed.Parse[fixed.Q8]("2e2"))
	// Output:
	// 0.1 <nil>
	// 0 fixed: "2e2": value out of range: Q8.8 holds -128 to 127.996
}

func ExampleVec2() {
	v := fixed.Vec2[fixed.Q16]{X: 3000 * fixed.Q16One, Y: 4000 * fixed.Q16One}
	fmt.Println(v.Length(), v.Normalize(), v.Lerp(v.Neg(), fixed.Q16One/4))
	// Output: 5000 {0.6 0.8} {1500 2000}
}
