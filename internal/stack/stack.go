// Package stack cuts a panic's stack down to the part that the user can act on.
package stack

import (
	"reflect"
	"runtime"
	"slices"
	"strings"
)

// A frame is a line that names a function, and one with its file.
type frame struct{ function, file string }

var module = strings.TrimSuffix(reflect.TypeFor[frame]().PkgPath(), "/internal/stack")

// library holds what follows the module's path in the names of the functions that
// call the user's code, or refuse its calls.
var library = []string{".", "/ecs.", "/schedule.", "/systems.", "/snapshot.", "/internal/engine.", "/internal/sim."}

// drivers start the user's code. What lies below one is the same for every panic.
var drivers = []string{"/schedule.(*System).run", "/schedule.(*Schedule).Trace", "/internal/pool.", "/internal/sim.Guard"}

func (f frame) among(names []string) bool {
	rest, ours := strings.CutPrefix(f.function, module)
	return ours && slices.ContainsFunc(names, func(name string) bool { return strings.HasPrefix(rest, name) })
}

func (f frame) user() bool { return !f.among(library) }

// Trim takes the text of debug.Stack from the function that recovered value. It
// returns the frames from the panic to the outermost of the user's. The library's
// own at the top are left out too, unless the fault was the runtime's to find and
// so may be in them.
func Trim(text []byte, value any) string {
	var frames []frame
	for lines := strings.Split(string(text), "\n")[1:]; len(lines) >= 2; lines = lines[2:] {
		if strings.HasPrefix(lines[0], "...") { // a deep stack has one line in place of its middle
			lines = slices.Insert(lines, 1, "")
		}
		frames = append(frames, frame{lines[0], lines[1]})
	}
	frames = frames[slices.IndexFunc(frames, func(f frame) bool { return strings.HasPrefix(f.function, "panic(") })+1:]
	if i := slices.IndexFunc(frames, func(f frame) bool { return f.among(drivers) }); i > 0 {
		frames = frames[:i]
	}
	if first := slices.IndexFunc(frames, frame.user); first >= 0 {
		if _, crashed := value.(runtime.Error); !crashed {
			frames = frames[first:]
		}
		for !frames[len(frames)-1].user() {
			frames = frames[:len(frames)-1]
		}
	}
	var b strings.Builder
	for _, f := range frames {
		b.WriteString(f.function + "\n" + f.file + "\n")
	}
	return b.String()
}
