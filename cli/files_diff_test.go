package cli

import "testing"

func TestDiffOfReplaysWhoseTicksAgree(t *testing.T) {
	r := newCLIRig(t)
	r.run("run game --ticks 8 --record early").ok()
	r.run("run game --ticks 20 --save s").ok()
	r.run("run --load s --ticks 30 --record late").ok()
	r.run("diff early late").differs("no tick in common: ticks 0 to 8 != ticks 20 to 30")

	r.with(panicsAt(9)).run("run game --record crash").fails("boom")
	r.run("diff early crash").differs("the same up to tick 8, but then: the end != ", "boom")

	r.run("run desync --ticks 20 --record other --save other.s").ok()
	r.run("diff early other").differs(`definition: "game" version 2 != "desync"`)
	r.run("diff s other.s").differs(`definition: "game" version 2 != "desync"`)
}
