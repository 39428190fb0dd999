// Package components registers types. The tests also pass them to the codec,
// to see that it refuses the same ones in the same words.
package components

import (
	"time"
	"unsafe"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/fixed"
	"example.com/reprise/ordered"
	"example.com/reprise/rng"
)

type (
	Plain struct {
		Name   string
		Path   [][2]float32
		Owner  ecs.Entity
		Wait   time.Duration
		Speed  fixed.Q16
		Dice   rng.Rand
		hidden complex128
		_      *int
	}
	Tree        struct{ Children []Tree }
	Collections struct {
		A ordered.Map[string, []int]
		B ordered.IndexMap[int, Tree]
		C ordered.Set[ecs.Entity]
		D ordered.IndexSet[[2]int]
	}
	Pointer   struct{ Path struct{ Next *Pointer } }
	Map       struct{ Items []map[string]int }
	Func      struct{ on [0]func() }
	Chan      struct{ C chan int }
	Interface struct{ Err error }
	Uintptr   struct{ P uintptr }
	Unsafe    struct{ P unsafe.Pointer }
	Time      struct{ time.Time }
	Stamp     time.Time
	BadValue  struct{ M ordered.Map[int, *int] }
	BadKey    struct{ S ordered.IndexSet[*int] }
	Padding   struct{ P []struct{ _ int } }
)

func register(w *ecs.World) {
	ecs.Register[Plain](w, "a")
	ecs.Register[Tree](w, "b")
	ecs.Register[Collections](w, "c")
	ecs.Register[Pointer](w, "d")           // want `ecs.Register will refuse components.Pointer: field Path.Next is a pointer`
	ecs.Register[Map](w, "e")               // want `Go map`
	ecs.Register[Func](w, "f")              // want `func`
	ecs.RegisterEvent[Chan](w, "g")         // want `channel`
	ecs.RegisterResource[Interface](w, "h") // want `interface`
	ecs.Register[Uintptr](w, "i")           // want `uintptr`
	ecs.Register[Unsafe](w, "j")            // want `unsafe.Pointer`
	ecs.Register[Time](w, "k")              // want `time.Time`
	ecs.Register[Stamp](w, "l")             // want `time.Time`
	ecs.Register[BadValue](w, "m")          // want `field M\[\] is a pointer`
	ecs.Register[BadKey](w, "n")            // want `field S\[key\] is a pointer`
	ecs.Register[Padding](w, "o")           // want `only blank fields`
}

func generic[T any](w *ecs.World) { ecs.Register[struct{ V T }](w, "p") }

var _ = reprise.Definition[Plain, *int]{} // want `reprise.Definition will refuse \*int`
