package config_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/reprise/internal/config"
)

func TestAnAssignmentHasALimit(t *testing.T) {
	var params struct{ A string }
	assignment := "a=" + strings.Repeat("x", config.MaxSize-2)
	assert.NoError(t, config.Set(&params, assignment))
	assert.ErrorContains(t, config.Set(&params, assignment+"x"), "the assignment is larger than the limit of 16 MiB")
}

func TestParametersNestOnlySoDeep(t *testing.T) {
	nested := func(depth int) reflect.Type {
		typ := reflect.TypeFor[int]()
		for range depth - 1 {
			typ = reflect.StructOf([]reflect.StructField{{Name: "A", Type: typ}})
		}
		return typ
	}
	assert.NoError(t, config.Check(nested(32)))
	assert.ErrorContains(t, config.Check(nested(33)), "nested deeper than the limit of 32")
}
