package autoplay

import (
	"reflect"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/ecs"
	"example.com/reprise/fixed"
	"example.com/reprise/internal/codec"
	"example.com/reprise/internal/testgame"
	"example.com/reprise/ordered"
	"example.com/reprise/rng"
	"example.com/reprise/schedule"
)

type everything struct {
	B    bool
	I8   int8
	I    int
	U16  uint16
	U    uint
	F32  float32
	F64  float64
	C64  complex64
	C128 complex128
	D    time.Duration
	Q    fixed.Q16
	E    ecs.Entity
	S    string
	A    [2]int16
	Kids []everything
	Set  ordered.Set[int32]
	Map  ordered.Map[string, bool]
}

// The name has CI run it where int has 32 bits.
func TestGoldenValuesDecodeAndFillEveryField(t *testing.T) {
	typ, err := codec.Of(reflect.TypeFor[everything]())
	require.NoError(t, err)
	r, filled := rng.New(1, 2), map[int]bool{}
	for range 200 {
		v := reflect.New(typ.Go)
		rest, err := typ.Decode(Value(nil, typ.Schema, &r), v.UnsafePointer(), 1)
		require.NoError(t, err)
		require.Empty(t, rest)
		for i := range typ.Go.NumField() {
			if !v.Elem().Field(i).IsZero() {
				filled[i] = true
			}
		}
	}
	assert.Len(t, filled, typ.Go.NumField())
}

func TestPlayersGiveInputFromJoiningToLeaving(t *testing.T) {
	in, err := testgame.Core(testgame.New()).New(&testgame.Params{}, 1, schedule.Options{})
	require.NoError(t, err)
	player, present, joins := New(in), map[int]bool{}, 0
	for range 500 {
		inputs, err := player.Next()
		require.NoError(t, err)
		next, stayed := map[int]bool{}, 0
		for _, input := range inputs {
			require.Equal(t, !present[input.Player], input.Joined)
			if input.Joined {
				joins++
			} else {
				stayed++
			}
			if !input.Left {
				next[input.Player] = true
			}
		}
		require.Len(t, present, stayed)
		present = next
		require.NoError(t, in.Step(inputs))
	}
	assert.Greater(t, joins, 3, "someone must leave and come back")
}
