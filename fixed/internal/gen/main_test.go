package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestGeneratedFilesAreCurrent(t *testing.T) {
	files, err := generate()
	require.NoError(t, err)
	for _, f := range files {
		committed, err := os.ReadFile(filepath.Join("..", "..", f.name))
		require.NoError(t, err)
		require.Equal(t, string(f.source), strings.ReplaceAll(string(committed), "\r\n", "\n"), "run go generate ./fixed")
	}
}
