// Package atomicfile replaces a file so that a kill, a crash or a full disk
// leaves either the old content or the new, and never a part.
package atomicfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// maxLinks bounds a chain of symbolic links.
const maxLinks = 40

// Write gives fill a temporary file beside path, unbuffered, then syncs it and
// renames it to path. If anything fails, path is as it was. A file that is
// replaced keeps its permissions, and a symbolic link is followed. A device or
// a pipe cannot be replaced, and is written to directly.
func Write(path string, fill func(io.Writer) error) error {
	if err := write(path, fill); err != nil {
		return fmt.Errorf("writing %s: %w", path, err)
	}
	return nil
}

func write(path string, fill func(io.Writer) error) error {
	old, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return cause(err)
	case old.IsDir():
		return errors.New("it is a directory")
	case !old.Mode().IsRegular():
		f, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return cause(err)
		}
		return errors.Join(fill(f), f.Close())
	}
	path = follow(path)
	dir, _ := filepath.Split(path)
	// The name leaves out path's own, which may be as long as a name can be.
	temp := dir + ".reprise-" + rand.Text()[:12] + ".tmp"
	f, err := os.OpenFile(temp, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return cause(err)
	}
	defer os.Remove(temp) // also if fill panics; after the rename there is nothing to remove
	defer f.Close()
	if old != nil {
		_ = f.Chmod(old.Mode().Perm()) // not every file system has permissions
	}
	if err := fill(f); err != nil {
		return err
	}
	if err := errors.Join(f.Sync(), f.Close()); err != nil {
		return err
	}
	if err := os.Rename(temp, path); err != nil {
		return err
	}
	// This makes the rename itself durable, where directories can be synced.
	if d, err := os.Open(dir + "."); err == nil {
		_ = d.Sync()
		d.Close()
	}
	return nil
}

// follow returns the file that path leads to, which need not exist.
func follow(path string) string {
	for range maxLinks {
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(target) {
			dir, _ := filepath.Split(path)
			target = dir + target
		}
		path = target
	}
	return path
}

// cause strips a file's name from err, as the caller gives the one that the user knows.
func cause(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	return err
}
