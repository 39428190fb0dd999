package systems

import (
	"example.com/reprise/ecs"
	"example.com/reprise/fmath"
	"example.com/reprise/kernel"
	"example.com/reprise/schedule"
)

// Transform places an entity relative to its parent: scaled, then turned, then
// moved.
type Transform[F kernel.Float] struct {
	X, Y  F
	Angle F // in radians, from the X axis towards the Y axis
	Scale F // 0 counts as 1, so that the zero Transform changes nothing
}

// WorldTransform is where [Propagate] finds that an entity is.
type WorldTransform[F kernel.Float] Transform[F]

// Propagate adds a step that sets the WorldTransform of each entity that has
// both transforms, down the [ecs.ChildOf] hierarchy to any depth. An entity whose
// parent lacks either transform counts as a root.
func Propagate[F kernel.Float](sys *schedule.System) {
	local, world, parent := ecs.Read[Transform[F]](sys), ecs.Write[WorldTransform[F]](sys), ecs.Read[ecs.ChildOf](sys)
	placed := func(e ecs.Entity) bool { return local.Has(e) && world.Has(e) }
	q := ecs.NewQuery(sys, local, world, ecs.Optional(parent))
	var scratch []ecs.Entity
	sys.Run(func(*schedule.Tick) {
		stack := scratch[:0]
		for row := range q.Rows() {
			if link, ok := parent.Maybe(row); ok && placed(link.Target) {
				continue
			}
			*world.At(row) = WorldTransform[F](local.At(row).scaled())
			for stack = append(stack, row.Entity()); len(stack) > 0; {
				e := stack[len(stack)-1]
				stack = stack[:len(stack)-1]
				for child := range ecs.Sources(parent, e) {
					if placed(child) {
						own, _ := local.Get(child)
						*world.Get(child) = world.Get(e).apply(own.scaled())
						stack = append(stack, child)
					}
				}
			}
		}
		scratch = stack //reprise:allow only its memory is kept
	})
}

func (t Transform[F]) scaled() Transform[F] {
	if t.Scale == 0 {
		t.Scale = 1
	}
	return t
}

func (w WorldTransform[F]) apply(t Transform[F]) WorldTransform[F] {
	offset := fmath.Vec2{X: float64(t.X), Y: float64(t.Y)}.Scale(float64(w.Scale)).Rotate(float64(w.Angle))
	return WorldTransform[F]{X: w.X + F(offset.X), Y: w.Y + F(offset.Y), Angle: w.Angle + t.Angle, Scale: F(w.Scale * t.Scale)}
}
