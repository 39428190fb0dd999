package netplay_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/reprise/netplay"
)

func TestAStatusPrintsItsName(t *testing.T) {
	all := []netplay.Status{0, netplay.Predicted, netplay.Confirmed, netplay.Cancelled, 4}
	assert.Equal(t, "[Status(0) predicted confirmed cancelled Status(4)]", fmt.Sprint(all))
}
