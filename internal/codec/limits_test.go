package codec_test

import (
	"testing"

	"example.com/reprise/internal/codec"
)

func TestOnlySoManyEmptyElementsAreGivenFields(t *testing.T) {
	type grown struct{ N uint8 }
	converts(t, make([]struct{}, 256), make([]grown, 256), codec.Rules{})
	fails[[]grown](t, make([]struct{}, 257), codec.Rules{}, "has 257 empty elements, and at most 256")
}
