package vet_test

import (
	"fmt"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/tools/go/analysis/analysistest"

	"example.com/reprise/internal/codec"
	"example.com/reprise/vet"
	"example.com/reprise/vet/testdata/components"
)

// factless keeps the fixtures to diagnostics: facts are private to the analyzer,
// but analysistest would have every one of them spelled out.
type factless struct{ *testing.T }

func (t factless) Errorf(format string, args ...any) {
	if msg := fmt.Sprintf(format, args...); !strings.Contains(msg, "unexpected fact") {
		t.Error(msg)
	}
}

// TestFixtures checks each package in testdata against its "want" comments.
// They are loaded together, as part of this module, so they use the real API.
func TestFixtures(t *testing.T) {
	root, err := filepath.Abs("..")
	require.NoError(t, err)
	dirs, err := filepath.Glob("testdata/*")
	require.NoError(t, err)
	patterns := []string{"./vet/testdata/calls/helper"}
	for _, dir := range dirs {
		patterns = append(patterns, "./vet/"+filepath.ToSlash(dir))
	}
	results := analysistest.Run(factless{t}, root, vet.Analyzer, patterns...)
	require.GreaterOrEqual(t, len(results), len(patterns))

	t.Run("the codec refuses the same types", func(t *testing.T) {
		reports := map[string]string{}
		for _, r := range results {
			for _, d := range r.Action.Diagnostics {
				if _, rest, ok := strings.Cut(d.Message, " will refuse "); ok {
					name, why, _ := strings.Cut(rest, ": ")
					reports[name] = why
				}
			}
		}
		for _, v := range []any{
			components.Plain{}, components.Tree{}, components.Collections{}, components.Pointer{}, components.Map{},
			components.Func{}, components.Chan{}, components.Interface{}, components.Uintptr{}, components.Unsafe{},
			components.Time{}, components.Stamp{}, components.BadValue{}, components.BadKey{}, components.Padding{},
		} {
			typ := reflect.TypeOf(v)
			if _, err := codec.Of(typ); err == nil {
				assert.NotContains(t, reports, typ.String())
			} else if typ.Name() == "Padding" { // the two spell an unnamed struct differently
				assert.Contains(t, reports, typ.String())
			} else {
				assert.Equal(t, err.Error(), reports[typ.String()])
			}
		}
	})
}
