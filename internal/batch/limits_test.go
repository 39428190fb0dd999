package batch_test

import (
	"bufio"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/internal/batch"
)

func TestALongLineIsCutAndTheNextOneRead(t *testing.T) {
	r := bufio.NewReader(strings.NewReader(strings.Repeat("x", 2*batch.MaxLine) + "\nnext\n"))
	line, n, err := batch.ReadLine(r)
	require.NoError(t, err)
	assert.Equal(t, batch.MaxLine, len(line))
	assert.EqualValues(t, 2*batch.MaxLine+1, n)
	line, _, err = batch.ReadLine(r)
	require.NoError(t, err)
	assert.Equal(t, "next", string(line))
}

func TestALongFailureIsCut(t *testing.T) {
	long := strings.Repeat("x", 10_000)
	r := batch.Job{}.Failed(long, long)
	assert.Equal(t, long[:1024]+"...", r.Err)
	assert.Equal(t, long[:4096]+"...", r.Detail)
}
