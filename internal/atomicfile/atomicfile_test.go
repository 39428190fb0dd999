//go:build unix

package atomicfile_test

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/internal/atomicfile"
)

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

func content(t *testing.T, path string) string {
	b, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(b)
}

func TestOldContentStaysUntilTheEnd(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, strings.Repeat("n", 250))
	require.NoError(t, atomicfile.Write(path, text("old")))
	full := errors.New("no space left")
	assert.ErrorIs(t, atomicfile.Write(path, func(w io.Writer) error {
		require.NoError(t, text("half")(w))
		assert.Equal(t, "old", content(t, path), "this is what a kill would leave")
		return full
	}), full)
	assert.Panics(t, func() { _ = atomicfile.Write(path, func(io.Writer) error { panic("boom") }) })
	assert.Equal(t, "old", content(t, path))
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	assert.Len(t, entries, 1)
}

func TestLinksAndPermissionsAreKept(t *testing.T) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("real", nil, 0o600))
	require.NoError(t, os.Symlink("real", "link"))
	require.NoError(t, atomicfile.Write("link", text("new")))
	assert.Equal(t, "new", content(t, "real"))
	info, err := os.Stat("real")
	require.NoError(t, err)
	assert.Equal(t, os.FileMode(0o600), info.Mode())
}

func TestBadPaths(t *testing.T) {
	t.Chdir(t.TempDir())
	assert.EqualError(t, atomicfile.Write(".", text("")), "writing .: it is a directory")
	assert.EqualError(t, atomicfile.Write("no/file", text("")), "writing no/file: no such file or directory")
}
