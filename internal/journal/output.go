package journal

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/zeebo/xxh3"
)

// FileDigest returns hex digits that stand for a file's content, or "" if it has none.
func FileDigest(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close()
	h := xxh3.New()
	if n, err := io.Copy(h, f); n == 0 || err != nil {
		return "", err
	}
	return fmt.Sprintf("%x", h.Sum128().Bytes()), nil
}

// existing returns the digest of the CSV file, or "" if there is nothing to lose.
func (j *Journal) existing() (string, error) {
	digest, err := FileDigest(j.out)
	if errors.Is(err, fs.ErrNotExist) {
		return "", nil
	}
	return digest, err
}

func (j *Journal) mayReplace(digest string) error {
	if digest == "" || j.replaces[digest] {
		return nil
	}
	return fmt.Errorf("%s already exists; move it, or pass --overwrite to replace it", j.out)
}

// allow notes that a file with this digest may be replaced, in this attempt or a
// later one: the sweep wrote it, or the user gave it up.
func (j *Journal) allow(digest string) error {
	if digest == "" || j.replaces[digest] {
		return nil
	}
	j.replaces[digest] = true
	return j.append(record{Replaces: digest})
}

// WriteCSV writes the CSV file of a complete ledger, whole or not at all.
func (j *Journal) WriteCSV() error {
	// The name is this sweep's own, and the same in each attempt, so that a kill leaves no litter for good.
	temp := filepath.Join(filepath.Dir(j.out), ".sweep-"+fmt.Sprintf("%016x", xxh3.HashString(j.ID)))
	f, err := os.Create(temp)
	if err != nil {
		return err
	}
	defer os.Remove(temp)
	if info, err := os.Stat(j.out); err == nil {
		_ = f.Chmod(info.Mode().Perm()) // some file systems have no modes
	}
	if err := errors.Join(j.Ledger.WriteCSV(f), f.Sync(), f.Close()); err != nil {
		return err
	}
	digest, err := FileDigest(temp)
	if err != nil {
		return err
	}
	if err := errors.Join(j.allow(digest), j.file.Sync()); err != nil {
		return err
	}
	existing, err := j.existing()
	if err == nil {
		err = j.mayReplace(existing)
	}
	if err == nil {
		err = os.Rename(temp, j.out)
	}
	if err != nil {
		return err
	}
	// The new name must reach the disk before the journal leaves it. Not every system can sync a directory.
	if dir, err := os.Open(filepath.Dir(j.out)); err == nil {
		_ = dir.Sync()
		dir.Close()
	}
	return j.append(record{Finished: true})
}
