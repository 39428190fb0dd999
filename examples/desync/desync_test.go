package desync_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/reprise"
	"example.com/reprise/examples/desync"
	"example.com/reprise/simtest"
)

// doc:check
func TestDeterminism(t *testing.T) {
	simtest.Check(t, &desync.Definition, desync.Definition.Params, simtest.Options{})
}

// doc:end

// doc:golden
func TestGoldenHashes(t *testing.T) {
	simtest.Golden(t, &desync.Definition, desync.Definition.Params, simtest.Options{Ticks: 300})
}

// doc:end

func TestBadParameters(t *testing.T) {
	for want, params := range map[string]desync.Params{"fault must be": {Fault: "fmaa", Boats: 1}, "boats must be": {Fault: "none"}} {
		_, err := desync.Definition.New(params, 1, reprise.Options{})
		assert.ErrorContains(t, err, want)
	}
}
