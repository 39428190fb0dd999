package cli

import (
	"io/fs"
	"path/filepath"
	"runtime"

	"example.com/reprise"
)

// A WebClient is a game's browser page, for the serve command. The page finds the
// match's WebSocket at "match", and the join token in its own URL's fragment, as
// "token=…".
type WebClient struct {
	// Files are served as they are, with index.html at the root.
	Files fs.FS
	// Package is the import path of a main package, which serve builds for js/wasm
	// and serves as "main.wasm", beside Go's "wasm_exec.js". That takes the go
	// command and the source. To need neither, leave Package empty and put those
	// two among the Files.
	Package string
}

// WithWebClient returns sim with a page, to pass to [Main].
func WithWebClient(sim reprise.Sim, page WebClient) reprise.Sim {
	_, caller, _, _ := runtime.Caller(1)
	return &pagedSim{sim, page, filepath.Dir(caller)}
}

type pagedSim struct {
	reprise.Sim
	page   WebClient
	source string // where the program was built from, which an installed one may still find
}
