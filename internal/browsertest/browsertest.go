//go:build e2e

// Package browsertest drives headless Chromium for tests.
package browsertest

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/require"
)

// patience bounds one action, on a machine that is busy with other tests.
const patience = 60 * time.Second

// A Page is one tab. Its methods end the test on any error.
type Page struct {
	// Ctx is the tab's chromedp context.
	Ctx context.Context

	t        testing.TB
	mu       sync.Mutex
	problems []string
}

// Open starts a browser of its own, which ends with the test, and loads url in
// a window of 1280 by 800. The browser is $CHROMIUM, or else found on PATH.
func Open(t testing.TB, url string) *Page {
	t.Helper()
	path, err := find()
	require.NoError(t, err)
	options := append(slices.Clone(chromedp.DefaultExecAllocatorOptions[:]),
		chromedp.ExecPath(path),
		chromedp.DisableGPU,
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("disable-background-networking", true),
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // it will not start as root otherwise
	)
	browser, stopBrowser := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(stopBrowser)
	ctx, stop := chromedp.NewContext(browser)
	t.Cleanup(stop)
	require.NoError(t, chromedp.Do(ctx), "starting %s", path)

	p := &Page{Ctx: ctx, t: t}
	messages := chromedp.Console(ctx)
	go func() {
		for m, err := range messages {
			if err != nil {
				return
			}
			if m.IsException() || m.Type == "error" {
				p.mu.Lock()
				p.problems = append(p.problems, fmt.Sprintf("%s:%d: %s", m.URL, m.Line+1, m.Text))
				p.mu.Unlock()
			}
		}
	}()
	p.Do(chromedp.EmulateViewport(1280, 800), chromedp.Navigate(url))
	return p
}

func find() (string, error) {
	if path := os.Getenv("CHROMIUM"); path != "" {
		return exec.LookPath(path)
	}
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome", "chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path, nil
		}
	}
	return "", errors.New("chromium is not on PATH; install it, or set CHROMIUM to the browser's path")
}

// Run runs one action and returns its value.
func Run[T any](p *Page, action chromedp.Action[T]) T {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.Ctx, patience)
	defer cancel()
	value, err := chromedp.Run(ctx, action)
	require.NoError(p.t, err, "the page's errors: %q", p.Problems())
	return value
}

// Do runs actions in order.
func (p *Page) Do(actions ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	Run(p, chromedp.Steps(actions...))
}

// Eval returns the value of a JavaScript expression, awaited if it is a promise.
func Eval[T any](p *Page, expression string) T {
	p.t.Helper()
	return Run(p, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
}

// Wait waits until a JavaScript expression is truthy. Errors on the way do not
// count, as the page may be loading.
func (p *Page) Wait(expression string) {
	p.t.Helper()
	// chromedp.Poll compiles its predicate in the page, which a strict
	// Content-Security-Policy forbids.
	ctx, cancel := context.WithTimeout(p.Ctx, patience)
	defer cancel()
	for start := time.Now(); ; time.Sleep(20 * time.Millisecond) {
		ok, err := chromedp.Run(ctx, chromedp.Evaluate[bool]("Boolean("+expression+")"))
		if ok {
			return
		} else if time.Since(start) > patience/2 {
			p.t.Fatalf("never true: %s (error: %v)\nthe page's errors: %q\nits text:\n%s", expression, err, p.Problems(), p.Text("body"))
		}
	}
}

// Text returns the visible text of the first element that a CSS selector matches.
func (p *Page) Text(selector string) string {
	p.t.Helper()
	return Eval[string](p, fmt.Sprintf("document.querySelector(%q).innerText", selector))
}

// Screenshot writes what the window shows to a PNG file.
func (p *Page) Screenshot(path string) {
	p.t.Helper()
	require.NoError(p.t, os.WriteFile(path, Run(p, chromedp.CaptureScreenshot()), 0o644))
}

// Problems returns the uncaught exceptions and console errors so far.
func (p *Page) Problems() []string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.Clone(p.problems)
}
