package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestGeneratedFileIsCurrent(t *testing.T) {
	source, err := generate()
	require.NoError(t, err)
	committed, err := os.ReadFile(filepath.Join("..", "..", output))
	require.NoError(t, err)
	require.Equal(t, string(source), strings.ReplaceAll(string(committed), "\r\n", "\n"), "run go generate ./rng")
}
