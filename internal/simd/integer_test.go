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

func TestCommonPrefix(t *testing.T) {
	for n := range 200 {
		for want := range n + 1 {
			a, b := make([]byte, n+1), make([]byte, n+1)
			b[want], b[n] = 1<<(want%8), 1
			require.Equal(t, want, CommonPrefix(a[:n], b))
			require.Equal(t, want, commonPrefixGo(a[:n], b[:n]))
		}
	}
}
