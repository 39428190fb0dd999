//reprise:deterministic
package calls

import "example.com/reprise/vet/testdata/calls/helper"

func step(v, w helper.Vec, r helper.Roller) {
	helper.Seed() // want `helper.Seed reaches inner/inner.go:5: time.Now depends on the wall clock.* \(call chain: calls.step → helper.Seed → helper.stamp → inner.Stamp\)`
	helper.Seed() //reprise:allow only logged
	helper.Clean()
	helper.Even(3)        // want `global generator.* helper.Even → helper.odd`
	helper.Pick([]int{1}) // want `global generator`
	r.Roll()              // want `helper.Die.Roll reaches`
	_ = helper.Sines[1]   // want `helper.Sines reaches helper/helper.go:30: math.Sin .* helper.Sines → helper.init`

	v.Dot(w)             // want `helper.Vec.Dot reaches helper/helper.go:15: v.X \* w.X may fuse`
	w.Add(v.Scale(3))    // want `the product at helper/helper.go:13 may fuse with an add or subtract in w.Add`
	_ = v.Scale(3).X + 1 // want `write float64\(v.Scale\(3\).X\)`
	_ = v.Add(w).Scale(3)
}
