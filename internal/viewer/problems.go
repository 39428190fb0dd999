package viewer

import (
	"errors"
	"slices"
	"strings"

	"example.com/reprise/internal/sim"
	"example.com/reprise/schedule"
)

const (
	maxProblems = 32
	maxMessage  = 2 << 10
	maxStack    = 16 << 10
)

// A problem is a fault in the user's code or file, for the page to show.
type problem struct {
	Title   string `json:"title"`
	Message string `json:"message"`
	Stack   string `json:"stack"`
}

// problems holds the first problem of each title, and the latest titles.
type problems []problem

func (ps *problems) report(title string, err error) {
	if slices.ContainsFunc(*ps, func(p problem) bool { return p.Title == title }) {
		return
	}
	message, stack := err.Error(), ""
	if failure := (*schedule.Error)(nil); errors.As(err, &failure) {
		stack = failure.Stack
	} else if p, ok := errors.AsType[*sim.Panic](err); ok {
		message, stack = strings.Replace(message, p.Error(), p.Err.Error(), 1), p.Stack
	}
	*ps = append((*ps)[max(0, len(*ps)+1-maxProblems):], problem{title, cut(message, maxMessage), cut(stack, maxStack)})
}

func (ps *problems) forget(title string) {
	*ps = slices.DeleteFunc(*ps, func(p problem) bool { return p.Title == title })
}

func cut(s string, limit int) string {
	if len(s) <= limit {
		return s
	}
	return strings.ToValidUTF8(s[:limit], "") + "…"
}
