package grid

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestOneSideHasALimit(t *testing.T) {
	_, err := New(Config[float32]{Width: 1 << 22, Height: 1, Cell: 1})
	assert.NoError(t, err)
	_, err = New(Config[float32]{Width: 1<<22 + 1, Height: 1, Cell: 1})
	assert.ErrorContains(t, err, "4194304 along a side")
}
