// Package plugin makes systems for other packages, and hands none over itself.
package plugin

import (
	"time"

	"example.com/reprise/schedule"
)

func Add(sys *schedule.System, fn func()) {
	sys.Run(func(*schedule.Tick) { fn() })
}

func Counter() func() float64 {
	n := 0.0
	return func() float64 { n++; return n }
}

func Uptime() float64 { return float64(time.Now().Unix()) }

type Tally struct{ n float64 }

func (t *Tally) Next() float64 { t.n++; return t.n }
