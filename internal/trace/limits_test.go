//go:build unix

package trace

import (
	"slices"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/internal/testgame"
)

func TestStagesHaveALimit(t *testing.T) {
	trace := third(t, testgame.New(), nil)
	last := trace.Stages[len(trace.Stages)-1:]
	trace.Stages = append(trace.Stages, slices.Repeat(last, maxStages-len(trace.Stages))...)
	_, err := Decode(encode(t, trace))
	require.NoError(t, err)
	trace.Stages = append(trace.Stages, last...)
	_, err = Decode(encode(t, trace))
	assert.ErrorContains(t, err, "it has 4098 stages, and must have from 1 to 4097")
}

func TestSizeHasALimit(t *testing.T) {
	// A mapping takes memory only where it is touched.
	huge, err := syscall.Mmap(-1, 0, MaxSize+1, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	require.NoError(t, err)
	defer func() { assert.NoError(t, syscall.Munmap(huge)) }()
	copy(huge, Magic)
	_, err = Decode(huge)
	assert.EqualError(t, err, "a trace has at most 1073741824 bytes")

	trace := third(t, testgame.New(), nil)
	trace.Stages = []Stage{{saved: huge}}
	_, err = trace.Encode()
	assert.ErrorContains(t, err, "would take more than 1073741824 bytes")
}
