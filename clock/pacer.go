package clock

import (
	"cmp"
	"fmt"
	"math"
	"time"
)

const (
	maxRate        = 1_000_000
	minSpeed       = 1e-6
	maxSpeed       = 1e6
	defaultCatchUp = 250 * time.Millisecond

	// Progress is counted in integers, so that it cannot drift: a nanosecond
	// adds rate × speed, the speed being in millionths.
	speedUnit    = 1_000_000
	unitsPerTick = uint64(time.Second) * speedUnit
)

// PacerOptions adjusts a [Pacer]. The zero value gives the defaults.
type PacerOptions struct {
	// MaxCatchUp bounds the ticks that one call of Advance returns to those that
	// fall in this much wall time, rounded up. The rest are dropped, so a host
	// that stalls or cannot keep up slows the simulation down instead of falling
	// ever further behind. Zero means 250 ms.
	MaxCatchUp time.Duration
}

// A Pacer turns wall time into a number of ticks to run. It decides when ticks
// happen and never what they compute. It is not safe for concurrent use.
type Pacer struct {
	rate     uint64
	speed    uint64 // in millionths
	catchUp  time.Duration
	last     time.Time // of the latest Advance, if started
	started  bool
	paused   bool
	progress uint64 // towards the next tick, below unitsPerTick
	dropped  uint64
}

// NewPacer returns a running pacer at speed 1 for a rate of 1 to 1,000,000
// ticks per second.
func NewPacer(rate int, opts PacerOptions) (*Pacer, error) {
	if rate < 1 || rate > maxRate {
		return nil, fmt.Errorf("clock: rate %d is outside 1 to %d ticks per second", rate, maxRate)
	}
	if opts.MaxCatchUp < 0 {
		return nil, fmt.Errorf("clock: MaxCatchUp %v is negative; use 0 for the default", opts.MaxCatchUp)
	}
	return &Pacer{rate: uint64(rate), speed: speedUnit, catchUp: cmp.Or(opts.MaxCatchUp, defaultCatchUp)}, nil
}

// Advance tells the pacer the wall time and returns the number of ticks that
// have fallen due since the previous call. The first call starts the count and
// returns 0. A clock that steps back counts as no time passing.
func (p *Pacer) Advance(now time.Time) int {
	elapsed := now.Sub(p.last)
	counts := p.started && !p.paused && elapsed > 0
	p.last, p.started = now, true
	if !counts {
		return 0
	}
	var due uint64
	due, p.progress = mulAddDiv(uint64(elapsed), p.rate*p.speed, p.progress, unitsPerTick)
	limit, _ := mulAddDiv(uint64(p.catchUp), p.rate*p.speed, unitsPerTick-1, unitsPerTick)
	run := min(due, limit, math.MaxInt32)
	p.dropped += min(due-run, math.MaxUint64-p.dropped)
	return int(run)
}

// Alpha returns how far the latest Advance was from the last tick to the next,
// in [0, 1). Draw that fraction of the way from the previous state to the
// present one.
func (p *Pacer) Alpha() float64 {
	return float64(p.progress) / float64(unitsPerTick)
}

// Until returns how long after now the next tick is due, or 0 if Advance should
// be called at once. While paused it returns the length of a tick at speed 1,
// so that a loop that sleeps for it neither spins nor hangs.
func (p *Pacer) Until(now time.Time) time.Duration {
	if p.paused {
		return time.Second / time.Duration(p.rate)
	}
	if !p.started || now.Before(p.last) {
		return 0
	}
	perNanosecond := p.rate * p.speed
	wait := time.Duration((unitsPerTick - p.progress + perNanosecond - 1) / perNanosecond)
	return max(wait-now.Sub(p.last), 0)
}

// SetPaused stops or restarts the pacer, keeping Alpha. Time spent paused is
// never caught up: after a restart, the count begins at the next Advance.
func (p *Pacer) SetPaused(paused bool) {
	if p.paused && !paused {
		p.started = false
	}
	p.paused = paused
}

// Paused reports whether the pacer is paused.
func (p *Pacer) Paused() bool { return p.paused }

// SetSpeed sets the simulated seconds per wall second, to the nearest
// millionth, counting from the latest Advance. A speed outside 0.000001 to
// 1,000,000 is an error and changes nothing.
func (p *Pacer) SetSpeed(speed float64) error {
	if !(speed >= minSpeed && speed <= maxSpeed) {
		return fmt.Errorf("clock: speed %v is outside 0.000001 to 1000000; to stop, pause instead", speed)
	}
	p.speed = uint64(math.Round(speed * speedUnit))
	return nil
}

// Speed returns the simulated seconds per wall second when not paused.
func (p *Pacer) Speed() float64 { return float64(p.speed) / speedUnit }

// Dropped returns the number of ticks that the bound on catching up has given
// up so far. They are lost wall time: the simulation skips no tick.
func (p *Pacer) Dropped() uint64 { return p.dropped }
