package cli

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestParamsListsTheValuesThatARunWouldUse(t *testing.T) {
	r := newCLIRig(t)
	r.write("c.toml", "rocks = 9\ngain = 2")
	assert.Regexp(t, `^rocks=9\n    int.*\ngain=0.5\n    float64.*\nbot=true\n`, r.run("params game --config c.toml --set gain=0.5").ok())
	r.run("params game --set rock=1").fails(`the nearest valid key is "rocks"`)
}
