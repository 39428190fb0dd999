package cli

import (
	"reflect"
	"runtime/debug"

	"example.com/reprise"
)

// version names the Reprise module that this program was built with.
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
	return module + " " + release
}
