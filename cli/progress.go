package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"golang.org/x/term"
)

// A progress draws a bar on a terminal, and nothing anywhere else.
type progress struct {
	out         io.Writer // nil if it is not a terminal
	unit        string
	start, last time.Time
	drawn       bool
}

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

func (a *app) newProgress(unit string) *progress {
	p := &progress{unit: unit, start: time.Now(), last: time.Now()}
	if isTerminal(a.stderr) {
		p.out = a.stderr
	}
	return p
}

// show may be called as often as is convenient.
func (p *progress) show(done, total uint64) {
	if p.out == nil || total == 0 || time.Since(p.last) < 100*time.Millisecond {
		return
	}
	const width = 24
	share := min(float64(done)/float64(total), 1)
	filled := int(share * width)
	left := ""
	if done > 0 {
		left = ", " + time.Duration(float64(time.Since(p.start))*(1-share)/share).Round(time.Second).String() + " left"
	}
	fmt.Fprintf(p.out, "\r\x1b[K%s%s %d/%d %s%s", strings.Repeat("█", filled), strings.Repeat("░", width-filled), done, total, p.unit, left)
	p.last, p.drawn = time.Now(), true
}

// clear wipes the bar, before other output.
func (p *progress) clear() {
	if p.drawn {
		fmt.Fprint(p.out, "\r\x1b[K")
		p.drawn = false
	}
}
