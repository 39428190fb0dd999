package bisect

import (
	"bufio"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestABuildMayPrintOnlySoMuchBeforeItGreets(t *testing.T) {
	greet := func(preface int) error {
		output := strings.Repeat("\n", preface) + greeting + protocol + "\n"
		p := process{name: "a", stdout: bufio.NewReader(strings.NewReader(output)), wait: func() error { return nil }}
		return p.greet()
	}
	assert.NoError(t, greet(maxPreface-1))
	assert.ErrorContains(t, greet(maxPreface), "a printed more than 1 MiB without answering")
}
