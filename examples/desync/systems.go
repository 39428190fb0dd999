package desync

import (
	"maps"
	"math/rand/v2"
	"slices"
	"time"

	"example.com/reprise/ecs"
	"example.com/reprise/schedule"
)

func sail(sys *schedule.System, faulty bool) {
	hulls, crews := ecs.Write[hull](sys), ecs.Read[crew](sys)
	boats := ecs.NewQuery(sys, hulls, crews)
	sys.Run(func(t *schedule.Tick) {
		for row := range boats.Rows() {
			h, wind := hulls.At(row), crews.At(row).Trim
			// doc:fma
			if faulty {
				h.Speed = h.Speed*drag + wind // arm64 rounds once, amd64 twice
			} else {
				h.Speed = float64(h.Speed*drag) + wind
			}
			// doc:end
			if h.X += float64(h.Speed * t.Dt()); h.X >= lap {
				h.X -= lap
			}
		}
	})
}

func fish(sys *schedule.System, faulty bool) {
	holds := ecs.Write[hold](sys)
	boats := ecs.NewQuery(sys, holds)
	sys.Run(func(t *schedule.Tick) {
		for row := range boats.Rows() {
			// doc:globalrand
			if faulty {
				holds.At(row).Fish += rand.Int64N(10) // seeded anew in each process
			} else {
				holds.At(row).Fish += t.Rand().Int64N(10)
			}
			// doc:end
		}
	})
}

// share gives each port's first boat a bounty, which shrinks from port to port.
func share(sys *schedule.System, faulty bool) {
	holds, crews := ecs.Write[hold](sys), ecs.Read[crew](sys)
	boats := ecs.NewQuery(sys, crews)
	sys.Run(func(*schedule.Tick) {
		first := map[int32]ecs.Entity{}
		for row := range boats.Rows() {
			if port := crews.At(row).Port; first[port].IsZero() {
				first[port] = row.Entity()
			}
		}
		// doc:maporder
		var order []int32
		if faulty {
			order = slices.Collect(maps.Keys(first)) // another order each time
		} else {
			order = slices.Sorted(maps.Keys(first))
		}
		// doc:end
		for i, port := range order {
			holds.Get(first[port]).Fish += int64(ports - i)
		}
	})
}

func ticket(sys *schedule.System, faulty bool) {
	holds, office := ecs.Write[hold](sys), ecs.WriteResource[harbour](sys)
	boats := ecs.NewQuery(sys, holds)
	// doc:hidden
	var issued int64 // outside the world: not saved, and not rolled back
	sys.Run(func(*schedule.Tick) {
		for row := range boats.Rows() {
			if faulty {
				issued++
				holds.At(row).Ticket = issued
			} else {
				office.Get().Issued++
				holds.At(row).Ticket = office.Get().Issued
			}
		}
	})
	// doc:end
}

func rest(sys *schedule.System, faulty bool) {
	crews := ecs.Write[crew](sys)
	boats := ecs.NewQuery(sys, crews)
	sys.Run(func(t *schedule.Tick) {
		for row := range boats.Rows() {
			// doc:clock
			if faulty {
				crews.At(row).Rested = time.Now().UnixNano()
			} else {
				crews.At(row).Rested = int64(t.Elapsed())
			}
			// doc:end
		}
	})
}
