package cli

import (
	"io/fs"
	"path/filepath"
	"runtime"

	"example.com/reprise"
)

// A Page is a game's browser client, for the serve command. The page finds the
// match's WebSocket at "match", and the join token in its own URL's fragment, as
// "token=…".
type Page struct {
	// Files are served as they are, with index.html at the root.
	Files fs.FS
	// Package is the import path of a main package, which serve builds for js/wasm
	// and serves as "main.wasm", beside Go's "wasm_exec.js". That takes the go
	// command and the source. To need neither, leave Package empty and put those
	// two among the Files.
	Package string
}

// WithPage returns sim with a page, to pass to [Main].
func WithPage(sim reprise.Sim, page Page) reprise.Sim {
	_, caller, _, _ := runtime.Caller(1)
	return &pagedSim{sim, page, filepath.Dir(caller)}
}

type pagedSim struct {
	reprise.Sim
	page   Page
	source string // where the program was built from, which an installed one may still find
}
