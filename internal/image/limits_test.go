package image

import (
	"bytes"
	"io"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/internal/codec"
	"example.com/reprise/internal/engine"
)

// claims are the numbers in a snapshot that has one event type and nothing else.
type claims struct {
	tick, serial                               uint64
	name, schema, params                       uint64 // sizes
	entities, blocks, sections, events, timers uint64
	readers, log                               uint64
}

func (c claims) read(t *testing.T) error {
	event, err := engine.TypeOf[string]()
	require.NoError(t, err)
	var file bytes.Buffer
	w := writer{frameWriter: newFrameWriter(&file, false)}
	words := func(values ...uint64) {
		for _, v := range values {
			w.write(le.AppendUint32(nil, uint32(v)))
		}
	}
	words(c.name, 0, 60)
	w.u64(c.tick)
	w.write(make([]byte, 8+16))
	words(0, c.schema, c.params, c.entities, c.blocks, max(c.sections, 1), uint64(engine.Event))
	w.name("e")
	w.schema(event.Schema)
	words(c.events, 0, c.timers)
	w.flush()
	words(0)
	w.u64(c.serial)
	words(c.readers, c.log)
	w.flush()
	require.NoError(t, w.err)

	r, err := NewReader(&file)
	if err == nil {
		_, err = r.Image()
	}
	return err
}

func TestAReaderRefusesEachNumberPastItsLimit(t *testing.T) {
	require.NoError(t, claims{tick: 1 << 62, serial: 1<<64 - 1<<48}.read(t))
	for want, c := range map[string]claims{
		"the tick is 4611686018427387905":                   {tick: 1<<62 + 1},
		"the latest timer is number 18446462598732840961":   {serial: 1<<64 - 1<<48 + 1},
		"a name is 129; the limit is 128":                   {name: 129},
		"a schema is 33554433; the limit is 33554432":       {schema: 32<<20 + 1},
		"the parameters is 67108865; the limit is 67108864": {params: 64<<20 + 1},
		"entities is 268435457; the limit is 268435456":     {entities: 1<<28 + 1},
		"pages is 262145; the limit is 262144":              {blocks: 1<<18 + 1},
		"sections is 4097; the limit is 4096":               {sections: 4097},
		`event "e" cannot be as the header describes it`:    {events: 1<<26 + 1},
		"timers is 2147483648; the limit is 2147483647":     {timers: 1 << 31},
		"readers is 4097; the limit is 4096":                {readers: 4097},
		"a size is 2147483648; the limit is 2147483647":     {log: 1 << 31},
	} {
		assert.ErrorContains(t, c.read(t), want)
	}
}

func TestAWriterRefusesWhatAReaderWould(t *testing.T) {
	var im Image
	im.Params = make([]byte, 64<<20+1)
	assert.EqualError(t, im.Write(io.Discard, false), "the parameters: 67108865 bytes in one piece; the limit is 67108864")
}

func TestOnlySoManyEmptyValuesAreGivenFields(t *testing.T) {
	from, err := engine.TypeOf[struct{}]()
	require.NoError(t, err)
	to, err := engine.TypeOf[struct{ N uint8 }]()
	require.NoError(t, err)
	p := pipeline{schema: from.Schema}
	require.NoError(t, p.adapt(to.Schema, codec.Rules{}))
	out, _, err := p.run(nil, 1<<20)
	require.NoError(t, err)
	assert.Equal(t, 1<<20, len(out))
	_, _, err = p.run(nil, 1<<20+1)
	assert.ErrorContains(t, err, "the limit is 1048576")
}
