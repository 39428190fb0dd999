package wire

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestALongTextIsCutWhenWrittenAndRefusedWhenRead(t *testing.T) {
	long := strings.Repeat("x", MaxText+1)
	r := Reader{Rest: AppendText(nil, long)}
	assert.Equal(t, long[:MaxText], r.Text())
	assert.NoError(t, r.End())

	r = Reader{Rest: AppendBytes(nil, []byte(long))}
	assert.Empty(t, r.Text())
	assert.EqualError(t, r.End(), "a text has 4097 bytes; the limit is 4096")
}

func TestATextCannotSteerATerminal(t *testing.T) {
	r := Reader{Rest: AppendText(nil, "a\x1b[2J\né")}
	assert.Equal(t, "a\uFFFD[2J\uFFFDé", r.Text())
}
