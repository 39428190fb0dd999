package simd

import (
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestListBits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		word := rapid.OneOf(rapid.Uint64(), rapid.Just(uint64(0)), rapid.Just(^uint64(0)))
		words := [16]uint64(rapid.SliceOfN(word, 16, 16).Draw(t, "words"))
		want := []uint16{}
		for bit := range uint16(1024) {
			if words[bit/64]>>(bit%64)&1 == 1 {
				want = append(want, bit)
			}
		}
		var buf, twin BitList
		require.Equal(t, want, ListBits(&buf, &words))
		require.Equal(t, want, twin[:listBitsGo(&twin, &words)])
	})
}
