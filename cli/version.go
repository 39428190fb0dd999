package cli

import (
	"fmt"
	"reflect"
	"runtime/debug"

	"example.com/reprise"
	"example.com/reprise/internal/image"
	"example.com/reprise/internal/tape"
	"example.com/reprise/internal/trace"
	"example.com/reprise/internal/wire"
)

// version names the Reprise module that this program was built with, its
// target, and the versions of the file formats.
func version() string {
	module := reflect.TypeFor[reprise.None]().PkgPath()
	release := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(info.Deps, &info.Main) {
			if m.Path == module && m.Version != "" && m.Replace == nil {
				release = m.Version
			}
		}
	}
	return fmt.Sprintf("%s %s\nbuilt for %s\nfile formats: snapshot %d, replay %d, trace %d",
		module, release, wire.Build(), image.Format, tape.Format, trace.Format)
}
