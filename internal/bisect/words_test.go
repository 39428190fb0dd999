package bisect

import (
	"bytes"
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/internal/shell"
)

func TestParse(t *testing.T) {
	for line, want := range map[string]Command{
		"./sim":                                 {Args: []string{"./sim"}},
		"  qemu-arm \t./sim ":                   {Args: []string{"qemu-arm", "./sim"}},
		`"my sim" 'it''s' a\ b "" "\""`:         {Args: []string{"my sim", "its", "a b", "", `"`}},
		`C:\bin\sim.exe '\\host\x'`:             {Args: []string{`C:\bin\sim.exe`, `\\host\x`}},
		"sim $HOME * ; `x` >y":                  {Args: []string{"sim", "$HOME", "*", ";", "`x`", ">y"}},
		`GODEBUG=cpu.fma=off A="b c" ./sim X=1`: {Env: []string{"GODEBUG=cpu.fma=off", "A=b c"}, Args: []string{"./sim", "X=1"}},
		`'A=b' c`:                               {Args: []string{"A=b", "c"}},
	} {
		got, err := Parse(line)
		require.NoError(t, err, line)
		assert.Equal(t, want, got, line)
	}
	for line, want := range map[string]string{"": "no program", "A=b": "no program", `sim "x`: "never closed"} {
		_, err := Parse(line)
		assert.ErrorContains(t, err, want)
	}
}

func TestReceiveDoesNotTrustALength(t *testing.T) {
	_, _, err := receive(bytes.NewReader(le.AppendUint32([]byte{replyOK}, maxMessage+1)))
	assert.ErrorContains(t, err, "the limit is")
	_, _, err = receive(bytes.NewReader(le.AppendUint32([]byte{replyOK}, maxMessage)))
	assert.ErrorIs(t, err, io.ErrUnexpectedEOF)
}

func FuzzParse(f *testing.F) {
	f.Add(`A=b "my sim" 'x' \ y`)
	f.Fuzz(func(t *testing.T, line string) {
		c, err := Parse(line)
		if err != nil {
			return
		}
		again, err := Parse(shell.Join(c.Args...))
		require.NoError(t, err)
		require.Equal(t, c.Args, again.Args)
	})
}
