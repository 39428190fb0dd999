package codec_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/reprise/internal/codec"
)

func TestOnlySoManyEmptyElementsAreGivenFields(t *testing.T) {
	type grown struct{ N uint8 }
	converts(t, make([]struct{}, 256), make([]grown, 256), codec.Rules{})
	fails[[]grown](t, make([]struct{}, 257), codec.Rules{}, "has 257 empty elements, and at most 256")
}

func TestASliceLongerThanTheLimitCannotBeEncoded(t *testing.T) {
	if math.MaxInt == codec.MaxLen {
		t.Skip("no slice is that long on this target")
	}
	longest := make([]struct{}, codec.MaxLen)
	assert.Equal(t, unhex("00000080"), encode(t, longest))
	assert.PanicsWithValue(t, "codec: a value of type []struct {} has length 2147483648, over the limit of 2147483647; split it up",
		func() { encode(t, append(longest, struct{}{})) })
}
