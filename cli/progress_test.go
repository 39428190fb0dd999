package cli

import (
	"os"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestProgressIsDrawnTenTimesASecondAndWiped(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var screen strings.Builder
		bar := (&app{stderr: &screen}).newProgress("ticks")
		time.Sleep(time.Second)
		bar.show(1, 100)
		bar.clear()
		require.Empty(t, screen.String(), "this is no terminal")

		bar.out = &screen
		time.Sleep(time.Second)
		bar.show(25, 100)
		bar.show(26, 100)
		bar.clear()
		const wipe = "\r\x1b[K"
		assert.Equal(t, wipe+strings.Repeat("█", 6)+strings.Repeat("░", 18)+" 25/100 ticks, 6s left"+wipe, screen.String())
	})
}

func TestProgressNeedsATerminalThatShowsNoResults(t *testing.T) {
	terminal, err := os.OpenFile("/dev/ptmx", os.O_RDWR, 0)
	if err != nil || runtime.GOOS != "linux" {
		t.Skip("needs Linux's pseudo-terminals")
	}
	defer terminal.Close()
	a := app{stdout: terminal, stderr: terminal}
	assert.NotNil(t, a.tickProgress(&tickFlags{hashes: "file"}).out)
	assert.Nil(t, a.tickProgress(&tickFlags{hashes: "-"}).out)
}
