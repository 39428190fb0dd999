package tape

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/internal/sim"
	"example.com/reprise/internal/testgame"
	"example.com/reprise/internal/wire"
)

// These records have true checksums, and follow the record of tick 1.
func TestRecordsThatMakeNoSenseAreDamage(t *testing.T) {
	k := record(t, testgame.New(), 1, -1)
	hashed := func(kind byte, tick uint64) []byte {
		return append(le.AppendUint64(begin(nil, kind), tick), k.hashes[1][:]...)
	}
	tick := func(n uint64, inputs ...sim.Input) []byte { return wire.AppendInputs(hashed(kindTick, n), inputs) }
	value := make([]byte, 5) // the zero input
	for want, records := range map[string][][]byte{
		"":                                    {tick(2, sim.Input{Player: 2, Value: value})},
		"tick 3 follows tick 1":               {tick(3)},
		"player 3 does not fit the header":    {tick(2, sim.Input{Player: 3, Value: value})},
		"player 0 does not fit the header":    {tick(2, sim.Input{Value: value[:4]})},
		"the inputs are out of order":         {tick(2, sim.Input{Value: value}, sim.Input{Value: value})},
		"1 bytes are left over":               {append(tick(2), 0)},
		"kind 0x48 is out of place":           {begin(nil, kindHeader)},
		"kind 0x54 is out of place":           {begin(nil, kindPart), tick(2)},
		"is not of the tick before it":        {begin(nil, kindPart), hashed(kindKeyframe, 2)},
		"9223372036854775808 is out of range": {begin(nil, kindPart), hashed(kindKeyframe, 1<<63)},
	} {
		data := slices.Clone(k.data[:k.ends[1]])
		for _, r := range records {
			data = append(data, seal(r, int64(len(data)))...)
		}
		tape, err := open(data)
		require.NoError(t, err)
		if want == "" {
			assert.Equal(t, "cut", tape.Ending.String())
			assert.EqualValues(t, 2, tape.Last)
			continue
		}
		assert.Equal(t, Damaged, tape.Ending, want)
		assert.Contains(t, tape.Reason, want)
		assert.EqualValues(t, 1, tape.Last, want)
	}
}

func TestAHeaderPastItsLimitsIsRefused(t *testing.T) {
	for _, c := range []struct {
		version, rate uint32
		players       uint16
	}{{1 << 31, 60, 1}, {1, 0, 1}, {1, 1 << 31, 1}, {1, 60, 257}} {
		b := le.AppendUint32(le.AppendUint32(wire.AppendText(begin(nil, kindHeader), "game"), c.version), c.rate)
		b = wire.AppendText(le.AppendUint64(le.AppendUint16(b, c.players), 1), "")
		_, err := open(append(le.AppendUint32([]byte(Magic), Format), seal(b, int64(preamble))...))
		assert.ErrorContains(t, err, "the version, rate or number of players is out of range", c)
	}
}
