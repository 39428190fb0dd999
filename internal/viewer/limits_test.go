package viewer

import (
	"bytes"
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/codec"
)

func schemaOf(t *testing.T, typ reflect.Type) *codec.Schema {
	c, err := codec.Of(typ)
	require.NoError(t, err)
	return c.Schema
}

func TestAPanelListsOnlySoManyFieldsAndChanges(t *testing.T) {
	var fields []reflect.StructField
	for i := range 300 {
		fields = append(fields, reflect.StructField{Name: fmt.Sprint("F", i), Type: reflect.TypeFor[uint8]()})
	}
	zeros, ones := make([]byte, 300), bytes.Repeat([]byte{1}, 300)
	var wide, list group
	wide.add("", schemaOf(t, reflect.StructOf(fields)), zeros, zeros)
	assert.Equal(t, []field{{Path: "F199", Value: "0"}, {Path: "…", Value: "more fields"}}, wide.Fields[199:])
	list.add("", schemaOf(t, reflect.TypeFor[[300]uint8]()), zeros, ones)
	assert.Equal(t, []field{{Path: "[7]", Value: "1", Before: "0"}, {Path: "…", Value: "292 more changes"}}, list.Fields[8:])
}

func TestTheHistoryHoldsOnlySoManyCheckpoints(t *testing.T) {
	in := instance(t, walkers(nil))
	h := history{world: in.World, budget: 1 << 40}
	for range maxMarks + 10 {
		h.take(ecs.Hash{}, in.World.Tick())
		inputs, err := in.BotInputs()
		require.NoError(t, err)
		require.NoError(t, in.Step(inputs))
	}
	require.Len(t, h.marks, maxMarks)
	assert.Zero(t, h.marks[0].Tick())
	assert.Equal(t, in.World.Tick()-1, h.marks[maxMarks-1].Tick())
}

func TestOnlyTheLatestProblemsAreKept(t *testing.T) {
	var ps problems
	for i := range maxProblems + 1 {
		ps.report(fmt.Sprint(i), errors.New(strings.Repeat("x", maxMessage+1)))
	}
	require.Len(t, ps, maxProblems)
	assert.Equal(t, problem{Title: "1", Message: strings.Repeat("x", maxMessage) + "…"}, ps[0])
}

func TestSpeedsAndTicksHaveLimits(t *testing.T) {
	for _, c := range []command{{"speed", 0.01}, {"speed", 1000}, {"seek", 1<<53 - 1}} {
		assert.NoError(t, c.check(), c)
	}
	for _, c := range []command{{"speed", 0.009}, {"speed", 1001}, {"seek", 1 << 53}} {
		assert.Error(t, c.check(), c)
	}
}
