package snapshot

import (
	"io"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/atomicfile"
	"example.com/reprise/internal/bridge"
	"example.com/reprise/internal/image"
)

// Options say how to write a snapshot.
type Options struct {
	// Compress turns on zstd. Readers need not be told.
	Compress bool
}

// Write streams a snapshot of s to dst, which needs no buffer. A snapshot marks its
// own end, so it can sit inside another stream. Without compression, equal states
// of one definition give the same bytes on every machine. It is an error if a
// failed tick has left the world unfinished.
func Write[S State](dst io.Writer, s S, opts Options) error {
	return wrap("Write", write(dst, s, opts))
}

// Save is Write to a file, by way of a temporary one that is synced and renamed.
// If it fails or is killed, the file is as it was.
func Save[S State](path string, s S, opts Options) error {
	return wrap("Save", atomicfile.Write(path, func(dst io.Writer) error { return write(dst, s, opts) }))
}

func write(dst io.Writer, state any, opts Options) error {
	if w, ok := state.(*ecs.World); ok {
		if err := bridge.World(w).Ready(); err != nil {
			return err
		}
	}
	im, err := imageOf(state)
	if err != nil {
		return err
	}
	return im.Write(dst, opts.Compress)
}

// ReadOptions say how [ReadInto] loads a snapshot.
type ReadOptions struct {
	// Migrations are those of the world's definition.
	Migrations []Migration
}

// ReadInto replaces w's state, seed included, with the snapshot at the start of
// src, and reads no further. w must be of the same definition, with the same
// parameters. After an error w is as it was. Queries, handles and checkpoints
// stay valid.
func ReadInto(w *ecs.World, src io.Reader, opts ReadOptions) error {
	r, err := image.NewReader(src)
	if err == nil {
		err = r.Load(bridge.World(w), image.Unwrap(opts.Migrations))
	}
	return wrap("ReadInto", err)
}
