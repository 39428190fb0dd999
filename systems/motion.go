package systems

import (
	"fmt"
	"unsafe"

	"example.com/reprise/ecs"
	"example.com/reprise/fmath"
	"example.com/reprise/internal/simd"
	"example.com/reprise/kernel"
	"example.com/reprise/schedule"
)

// Position is the component that motion moves, the index finds and the viewer
// draws.
type Position[F kernel.Float] struct{ X, Y F }

// Velocity is in units per second.
type Velocity[F kernel.Float] struct{ X, Y F }

// Move adds a parallel step, on vector kernels, that adds velocity × dt to the
// position of each entity that has both and matches the filters.
func Move[F kernel.Float](sys *schedule.System, filters ...ecs.Term) {
	move(sys, filters, simd.AddScaled[F])
}

// MoveOnTorus is Move in a world whose edges join: it then wraps X into
// [0, width) and Y into [0, height), as [kernel.Wrap] does.
func MoveOnTorus[F kernel.Float](sys *schedule.System, width, height F, filters ...ecs.Term) {
	if !(width > 0 && height > 0) || fmath.IsInf(float64(max(width, height)), 0) { //nolint:staticcheck // negated to catch NaN
		panic(fmt.Errorf("systems: a torus needs a positive, finite width and height, not %v and %v", width, height))
	}
	move(sys, filters, func(pos, vel []F, dt F) { simd.MoveWrap(pos, vel, dt, width, height) })
}

func move[F kernel.Float](sys *schedule.System, filters []ecs.Term, advance func(pos, vel []F, dt F)) {
	pos, vel := ecs.Write[Position[F]](sys), ecs.Read[Velocity[F]](sys)
	sys.Parallel(query(sys, filters, pos, vel), func(t *schedule.Tick, page ecs.Page) {
		dt := F(t.Dt())
		for span := range page.Spans() {
			advance(floats[F](pos.Span(span)), floats[F](vel.Span(span)), dt)
		}
	})
}

// floats is kernel.Floats without its check of the type, which is known here.
func floats[F kernel.Float, T ~struct{ X, Y F }](span []T) []F {
	return unsafe.Slice((*F)(unsafe.Pointer(unsafe.SliceData(span))), 2*len(span))
}

func query(sys *schedule.System, filters []ecs.Term, terms ...ecs.Term) *ecs.Query {
	return ecs.NewQuery(sys, append(terms, filters...)...)
}
