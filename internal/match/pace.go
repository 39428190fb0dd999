package match

import "time"

const (
	// outlier is the most that one sample can count for. So many in a row on one
	// side mean that the path or the server's clock has changed.
	outlier    = 100 * time.Millisecond
	outlierRun = 8
	// A clock that is off by more than jump is set; otherwise it runs a twentieth
	// faster or slower, which a player does not notice.
	jump  = 250 * time.Millisecond
	slew  = 20
	calm  = 2 * time.Second        // without trouble, before redundancy falls
	storm = 250 * time.Millisecond // trouble within this counts once
)

// An average smooths samples of a duration, and their distance from it.
type average struct {
	mean, deviation time.Duration
	samples, run    int
}

func (a *average) add(sample time.Duration) {
	switch diff := sample - a.mean; {
	case diff > outlier:
		a.run = max(a.run, 0) + 1
	case diff < -outlier:
		a.run = min(a.run, 0) - 1
	default:
		a.run = 0
	}
	if a.samples == 0 || max(a.run, -a.run) >= outlierRun {
		*a = average{mean: sample}
	}
	a.samples = min(a.samples+1, 32)
	diff := min(max(sample-a.mean, -outlier), outlier)
	a.mean += diff / time.Duration(a.samples)
	a.deviation += (diff.Abs() - a.deviation) / time.Duration(a.samples)
}

// A pacer keeps two clocks, each as an offset from the client's: the one by which
// it sends inputs, and the one by which it shows ticks.
type pacer struct {
	arrival average // the match's clock when a datagram arrives, less the client's when it left
	rtt     average
	every   int // ticks from one datagram to the next
	copies  int
	changed time.Duration // when copies last did

	set        bool
	send, show time.Duration
	last       time.Duration
}

// trouble raises the redundancy, after a frame was lost or an input late.
func (p *pacer) trouble(now time.Duration) {
	if now-p.changed >= storm {
		p.copies, p.changed = min(p.copies+1, maxCopies), now
	}
}

// margin is how early an input should arrive: in time for the wait for its
// datagram, for its copies, and for jitter.
func (p *pacer) margin(tick time.Duration) time.Duration {
	return time.Duration(p.copies*p.every-1)*tick + 2*p.arrival.deviation + 2*time.Millisecond
}

// advance moves both clocks towards where they should be. The shown one is behind
// by the input delay, or by more if prediction would otherwise outrun the window.
func (p *pacer) advance(now, tick time.Duration, delay, window int) {
	if now-p.changed >= calm {
		p.copies, p.changed = max(p.copies-1, 2), now
	}
	if p.arrival.samples == 0 {
		return
	}
	margin := p.margin(tick)
	send := p.arrival.mean + margin
	show := send - max(time.Duration(delay)*tick, p.rtt.mean+2*margin-time.Duration(window)*tick)
	if !p.set || (send-p.send).Abs() > jump || (show-p.show).Abs() > jump {
		p.set, p.send, p.show = true, send, show
	}
	step := max(now-p.last, 0) / slew
	p.send += min(max(send-p.send, -step), step)
	p.show += min(max(show-p.show, -step), step)
	p.last = now
}

// tickAt returns the last tick that is due at a time on the match's clock, and
// how far it is to the next.
func tickAt(t time.Duration, rate int) (tick uint64, fraction float64) {
	t = max(t, 0)
	rest := t % time.Second * time.Duration(rate)
	return uint64(t/time.Second)*uint64(rate) + uint64(rest/time.Second), (rest % time.Second).Seconds()
}
