package sim_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/reprise/internal/sim"
	"example.com/reprise/internal/testgame"
)

func TestAVersionFitsTheFiles(t *testing.T) {
	def := testgame.New()
	def.Version = math.MaxInt32
	_, err := sim.DefinitionOf(def)
	assert.NoError(t, err)
	def.Version++
	_, err = sim.DefinitionOf(def)
	assert.ErrorContains(t, err, "the version must be from 0 to 2^31-1")
}
