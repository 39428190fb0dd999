//go:build e2e

package viewer

import (
	"cmp"
	"flag"
	"fmt"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/internal/browsertest"
)

var screenshots = flag.String("screenshots", "", "write what the browser tests see to this `directory`")

type tab struct {
	*browsertest.Page
	t *testing.T
}

func open(t *testing.T, v *Viewer) tab {
	p := tab{browsertest.Open(t, serve(t, v)), t}
	p.Wait(`document.querySelector("#hash").textContent`)
	t.Cleanup(func() { assert.Empty(t, p.Problems()) })
	return p
}

func (p tab) enter(selector, text string) {
	p.Do(chromedp.Focus(chromedp.CSS(selector)), chromedp.KeyEvent(text+kb.Enter))
}

func (p tab) shows(selector, text string) {
	p.t.Helper()
	p.Wait(fmt.Sprintf(`((e) => e && !e.hidden && (e.value ?? e.innerText).includes(%q))(document.querySelector(%q))`, text, selector))
}

// within returns the point that lies those shares of the way across and down an element.
func (p tab) within(selector string, across, down float64) (x, y float64) {
	r := browsertest.Eval[[4]float64](p.Page, fmt.Sprintf(`((r) => [r.x, r.y, r.width, r.height])(document.querySelector(%q).getBoundingClientRect())`, selector))
	return r[0] + across*r[2], r[1] + down*r[3]
}

// centreIs waits for a colour, give or take rounding, in the middle of the world's canvas.
func (p tab) centreIs(rgb string) {
	p.t.Helper()
	p.Wait(fmt.Sprintf(`((c) => [%s].every((want, i) => Math.abs(c.getContext("2d").getImageData(c.width / 2, c.height / 2, 1, 1).data[i] - want) < 8))
		(document.querySelector("#world"))`, rgb))
}

func (p tab) shoot(name string) {
	if *screenshots != "" {
		browsertest.Eval[bool](p.Page, `new Promise((done) => setTimeout(done, 1000, true))`)
		p.Screenshot(filepath.Join(*screenshots, name+".png"))
	}
}

func TestBrowserPlaysStepsAndScrubs(t *testing.T) {
	hashes, replay := record(t, walkers(nil), 100)
	p := open(t, replayed(t, walkers(nil), replay, DefaultMemory))
	p.shows("#hash", hashes[0])
	p.Do(chromedp.KeyEvent(kb.ArrowRight + kb.ArrowRight + kb.ArrowRight + kb.ArrowLeft))
	p.shows("#hash", hashes[2])
	p.Do(chromedp.KeyEvent("]] "))
	p.shows("#hash", hashes[100])
	p.shows("#pace", "0:02.00 · paused")
	p.shows("#speed", "4")

	x0, y := p.within("#timeline", 0.95, 0.3)
	x1, _ := p.within("#timeline", 0.5, 0.3)
	p.Do(chromedp.DragAndDropXY(x0, y, x1, y))
	p.shows("#hash", hashes[50])
	p.shows(".plot output", "2,500")
	p.Do(chromedp.Click(chromedp.CSS("#back")))
	p.shows("#hash", hashes[49])
	p.enter("#tick", "17")
	p.shows("#hash", hashes[17])
	p.shows("#systems tr:last-child", hashes[17][:8])
	p.shows("#stores", "walker")
	p.Do(chromedp.KeyEvent(kb.Home))
	p.shows("#hash", hashes[0])
	p.Do(chromedp.KeyEvent("?"))
	p.Wait(`document.querySelector("#help").open`)
	p.shoot("help")
}

func TestBrowserPicksPansAndShowsTextAsText(t *testing.T) {
	p := open(t, paused(t, walkers(func(s *setup) {
		s.Metric(markup, func() float64 { return 1 })
		nudge(s, func(tick uint64) float64 {
			if tick == 4 {
				panic(markup)
			}
			return 0
		})
	})))
	p.centreIs("108,178,255") // the middle walker, as a dot
	x, y := p.within("#world", 0.5, 0.5)
	p.Do(chromedp.DragAndDropXY(x, y, x, y+100), chromedp.MouseClickXY(x+2, y+100))
	p.shows("#find", "1v1")
	p.shows("#components", strconv.Quote(markup))
	p.Do(chromedp.KeyEvent(kb.ArrowRight))
	p.shows("#components", "changed by walk")
	p.shows("#components", "9223372036854775809")
	p.Do(chromedp.Click(chromedp.CSS("#components a[href]")))
	p.shows("#find", "0v1")

	p.Do(chromedp.KeyEvent("+++"))
	p.enter("#find", "2") // off screen by now
	p.shows("#find", "2v1")
	p.centreIs("108,178,255")
	p.enter("#find", "9")
	p.shows("#status", "no living entity is 9")
	p.enter("#find", "1")

	p.Do(chromedp.KeyEvent(" "))
	p.shows("#problems", "panic: "+markup)
	p.shows("#pace", "paused")
	p.shows("#tick", "3")
	p.shows("#summary", markup)
	p.shows("#plots", markup)
	assert.Equal(t, "walkers · Reprise", browsertest.Eval[string](p.Page, "document.title"))
	assert.Equal(t, 1, browsertest.Eval[int](p.Page, "document.images.length"))
	p.Do(chromedp.Click(chromedp.CSS(".problem summary")))
	p.shoot("problem")
}

func TestBrowserReloadsWhenTheCommandIsRestarted(t *testing.T) {
	var p tab
	var address string
	for _, name := range []string{"first", "second"} {
		def := walkers(nil)
		def.Name = name
		l, err := Listen(cmp.Or(address, "localhost:0"))
		require.NoError(t, err)
		stop := serveOn(t, paused(t, def), l)
		if address == "" {
			address = l.Addr().String()
			p = tab{browsertest.Open(t, "http://"+address), t}
		}
		p.shows("#name", name)
		p.shows("#pace", "paused")
		stop()
		p.shows("#offline", "has stopped")
	}
}

// A crowd takes another path to the screen than a few shapes do.
func TestBrowserPaintsEachKindOfShapeAloneAndInACrowd(t *testing.T) {
	var none ecs.Entity
	p := open(t, paused(t, walkers(func(s *setup) {
		s.Draw(func(c *reprise.Canvas) {
			c.Bounds(-100, 100, 100, -100)
			for i := range s.Tick() / 4 * 3000 {
				c.Dot(none, float64(i%60)-90, float64(i/60)+40, 0x808080)
			}
			color := reprise.Color(0xc86400 + 30*s.Tick())
			switch s.Tick() % 4 {
			case 0:
				c.Circle(none, 0, 0, 2, color)
			case 1:
				c.Rect(none, 2, 2, -4, -4, color)
			case 2:
				c.Dot(none, 0, 0, color)
			case 3:
				for i := range 40 {
					c.Line(none, -2, float64(i-20)/10, 2, float64(i-20)/10, color)
				}
			}
			c.Text(none, 0, 20, markup, 0xffffff)
		})
	})))
	for tick := range 8 {
		p.centreIs(fmt.Sprint("200,100,", 30*tick))
		p.Do(chromedp.KeyEvent(kb.ArrowRight))
	}
	p.shoot("shapes")
}

func TestBrowserSamplesAMillionEntities(t *testing.T) {
	p := open(t, paused(t, ecosystemOf(1_000_000)))
	p.shows("#sample", "of 1,000,000 shapes")
	p.Do(chromedp.KeyEvent(" "))
	p.Wait(`document.querySelector("#tick").value >= 10`)
	p.shoot("million")
	p.Do(chromedp.KeyEvent("+++++"))
	p.Wait(`document.querySelector("#sample").hidden`)
}

// docs/viewer.png is the first screenshot, reduced to 256 colours.
func TestBrowserFitsWideAndNarrowWindows(t *testing.T) {
	p := open(t, paused(t, ecosystemOf(10_000)))
	p.Do(chromedp.EmulateViewport(1360, 890))
	p.enter("#tick", "1800")
	p.shows("#tick", "1,800")
	p.enter("#tick", "1260")
	p.shows("#pace", "0:42.00 · paused")
	p.Do(chromedp.KeyEvent("+++"))
	p.enter("#find", "7620")
	p.shows("#components", "changed by motion")
	p.shoot("viewer")
	for _, width := range []int64{900, 700, 360} {
		p.Do(chromedp.EmulateViewport(width, 780))
		p.Wait(`document.querySelector("#world").width === document.querySelector("#stage").clientWidth`)
		assert.False(t, browsertest.Eval[bool](p.Page, "document.documentElement.scrollWidth > innerWidth"), "width %d", width)
		p.shoot(fmt.Sprint("narrow", width))
	}
}
