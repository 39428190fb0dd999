package cli

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// A flagPath is a file that a command is going to read or write.
type flagPath struct {
	flag, path string // path is empty if the flag was not given
	output     bool
	stdout     bool   // "-" stands for standard output
	atomic     bool   // it is written by way of a new file in its folder
	replacedBy string // the flag of an output that may be this input
}

// checkFlagPaths finds, before anything is run or overwritten, an output that
// cannot be written or that would destroy another of the command's files.
func checkFlagPaths(paths []flagPath) error {
	var files []flagPath
	for _, p := range paths {
		switch {
		case p.path == "" || p.path == "-" && p.stdout:
			continue
		case p.path == "-":
			return fmt.Errorf("%s needs a file; write ./- for one of that name", p.flag)
		}
		for _, q := range files {
			if (p.output || q.output) && p.replacedBy != q.flag && q.replacedBy != p.flag && oneFile(p.path, q.path) {
				return fmt.Errorf("%s and %s are the same file, %s", q.flag, p.flag, p.path)
			}
		}
		if p.output {
			if err := p.writable(); err != nil {
				if cause, ok := errors.AsType[*fs.PathError](err); ok {
					err = cause.Err
				}
				return fmt.Errorf("%s: cannot write %s: %w", p.flag, p.path, err)
			}
		}
		files = append(files, p)
	}
	return nil
}

func oneFile(a, b string) bool {
	x, errA := os.Stat(a)
	y, errB := os.Stat(b)
	if errA == nil && errB == nil {
		return x.Mode().IsRegular() && os.SameFile(x, y) // any number may go to /dev/null
	}
	x, errA = os.Stat(filepath.Dir(a))
	y, errB = os.Stat(filepath.Dir(b))
	return errA == nil && errB == nil && os.SameFile(x, y) && filepath.Base(a) == filepath.Base(b)
}

func (p flagPath) writable() error {
	info, err := os.Stat(p.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return err
	case info.IsDir():
		return errors.New("it is a directory")
	case !info.Mode().IsRegular(): // opening a pipe would disturb its reader
		return nil
	case !p.atomic:
		f, err := os.OpenFile(p.path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return f.Close()
	}
	path, err := filepath.EvalSymlinks(p.path)
	if err != nil {
		path = p.path
	}
	f, err := os.CreateTemp(filepath.Dir(path), ".reprise-*.tmp")
	if err != nil {
		return err
	}
	return errors.Join(f.Close(), os.Remove(f.Name()))
}
