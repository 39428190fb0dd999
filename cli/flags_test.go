package cli

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestLeadingZerosDoNotMakeAFlagOctal(t *testing.T) {
	r := newCLIRig(t)
	for padded, plain := range map[string]string{
		"--seed 010 --ticks 009 --workers 08": "--seed 10 --ticks 9",
		"--seed 000 --ticks 0_10":             "--seed 0 --ticks 10",
		"--seed 0x10 --ticks 100":             "--seed 16 --ticks 100",
	} {
		assert.Equal(t, r.run("run game "+plain).ok(), r.run("run game "+padded).ok(), padded)
	}
}

func TestFlagsPastTheirLimits(t *testing.T) {
	r := newCLIRig(t)
	for line, want := range map[string]string{
		"run game --workers 1025":              "from 1 to 1024",
		"run game --seed 18446744073709551616": "out of range",
		"synctest game --workers 1,1025":       "from 1 to 1024",
		"sweep game --workers 1025":            "--workers must be from 0 to 1024",
		"view game --memory 1048577":           "--memory must be from 1 to 1048576",
		"bisect r --a a --b b --limit 1000001": "--limit must be from 1 to 1000000",
	} {
		r.run(line).fails(want)
	}
}
