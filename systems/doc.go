// Package systems has ready-made parts of a simulation: motion, a spatial index,
// lifetimes and transforms.
//
// Each function adds steps to a system that the caller has named, so it can be
// placed, staged and extended like any other. The caller also registers the
// components, under names of its own choice:
//
//	ecs.Register[systems.Position[float32]](s, "position")
//	ecs.Register[systems.Velocity[float32]](s, "velocity")
//	systems.Move[float32](s.System("motion"))
//
//reprise:deterministic
package systems
