package simd

import (
	"math"
	"slices"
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

func TestOffset(t *testing.T) {
	for n := range 40 {
		s, want := make([]uint32, n+2), make([]uint32, n+2)
		for i := 1; i <= n; i++ {
			s[i], want[i] = uint32(i), uint32(i-3)
		}
		twin := slices.Clone(s)
		Offset(s[1:n+1], math.MaxUint32-2)
		offsetGo(twin[1:n+1], math.MaxUint32-2)
		require.Equal(t, want, s)
		require.Equal(t, want, twin)
	}
}
