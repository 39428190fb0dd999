package systems

import (
	"example.com/reprise/ecs"
	"example.com/reprise/schedule"
)

// Lifetime is how many more runs of [Expire] an entity has to live.
type Lifetime struct{ Ticks int32 }

// Expire adds a parallel step that counts each Lifetime down by one, and
// despawns the entities that reach zero.
func Expire(sys *schedule.System) {
	life, commands := ecs.Write[Lifetime](sys), ecs.NewCommands(sys)
	sys.Parallel(ecs.NewQuery(sys, life), func(_ *schedule.Tick, page ecs.Page) {
		for row := range page.Rows() {
			if l := life.At(row); l.Ticks > 1 {
				l.Ticks--
			} else {
				l.Ticks = 0
				commands.In(page).Despawn(row.Entity())
			}
		}
	})
}
