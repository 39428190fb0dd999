package reprise_test

import (
	"bytes"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/examples/ecosystem"
	"example.com/reprise/snapshot"
)

func TestLoadRunsOnWithTheSpatialIndex(t *testing.T) {
	params := ecosystem.Definition.Params
	params.Entities = 2000
	unbroken, err := ecosystem.Definition.New(params, 7, reprise.Options{})
	require.NoError(t, err)
	defer unbroken.Close()
	for range 50 {
		require.NoError(t, unbroken.Step())
	}
	path := filepath.Join(t.TempDir(), "save")
	require.NoError(t, snapshot.Save(path, unbroken.World, snapshot.Options{Compress: true}))
	loaded, err := ecosystem.Definition.Load(path, reprise.Options{Workers: 3})
	require.NoError(t, err)
	defer loaded.Close()
	for range 500 {
		require.NoError(t, unbroken.Step())
		require.NoError(t, loaded.Step())
		require.Equal(t, unbroken.Hash(), loaded.Hash())
	}
}

// paramsOnly is a definition that reports the parameters that it is declared with.
func paramsOnly[P any](version int, defaults P, declared *P, migrations ...snapshot.Migration) *reprise.Definition[P, reprise.None] {
	return &reprise.Definition[P, reprise.None]{
		Name: "game", Version: version, Rate: 60, Params: defaults, Migrations: migrations,
		Declare: func(s *reprise.Setup[P, reprise.None]) error {
			*declared = s.Params
			return nil
		},
	}
}

func saveOf[P any](t *testing.T, version int, params P) *bytes.Buffer {
	in, err := paramsOnly(version, params, new(P)).New(params, 42, reprise.Options{})
	require.NoError(t, err)
	var buf bytes.Buffer
	require.NoError(t, snapshot.Write(&buf, in.World, snapshot.Options{}))
	return &buf
}

func TestLoadMigratesParameters(t *testing.T) {
	type v1 struct {
		Count int32
		Map   struct{ W int }
	}
	type v2 struct{ Size int32 }
	type area struct{ W, H int }
	type v3 struct {
		Total int64
		Map   area
		Speed float64
	}
	var got v3
	def := paramsOnly(3, v3{1, area{2, 3}, 4}, &got,
		snapshot.Migration{Version: 3, Steps: []snapshot.Step{snapshot.Params().RenameField("Size", "Total")}},
		snapshot.Migration{Version: 2, Steps: []snapshot.Step{snapshot.Params().RenameField("Count", "Size")}})
	for want, save := range map[v3]*bytes.Buffer{
		{9, area{0, 3}, 4}: saveOf(t, 1, v1{Count: 9}),
		{8, area{2, 3}, 4}: saveOf(t, 2, v2{8}),
		{1, area{2, 3}, 4}: saveOf(t, 0, reprise.None{}),
		{}:                 saveOf(t, 3, v3{}),
	} {
		in, err := def.Read(save, reprise.Options{})
		require.NoError(t, err)
		assert.Equal(t, want, got)
		assert.EqualValues(t, 42, in.Seed())
	}
	_, err := def.Read(saveOf(t, 2, v1{}), reprise.Options{})
	assert.ErrorContains(t, err, "parameters: field Count is no longer there")
}

func TestLoadRefusesOtherSimulations(t *testing.T) {
	type params struct{ N int }
	for want, change := range map[string]func(*reprise.Definition[params, reprise.None]){
		`of simulation "game", not "chess"`:             func(d *reprise.Definition[params, reprise.None]) { d.Name = "chess" },
		`of version 2 of "game", and this is version 1`: func(d *reprise.Definition[params, reprise.None]) { d.Version = 1 },
		"60 ticks per second, and this build has 30":    func(d *reprise.Definition[params, reprise.None]) { d.Rate = 30 },
		"a migration leads to version 3":                func(d *reprise.Definition[params, reprise.None]) { d.Migrations = []snapshot.Migration{{Version: 3}} },
		"two migrations lead to version 2": func(d *reprise.Definition[params, reprise.None]) {
			d.Migrations = []snapshot.Migration{{Version: 2}, {Version: 2}}
		},
	} {
		def := paramsOnly(2, params{}, new(params))
		change(def)
		_, err := def.Read(saveOf(t, 2, params{}), reprise.Options{})
		assert.ErrorContains(t, err, want)
	}
	in, err := paramsOnly(2, params{}, new(params)).New(params{5}, 1, reprise.Options{})
	require.NoError(t, err)
	err = snapshot.ReadInto(in.World, saveOf(t, 2, params{6}), snapshot.ReadOptions{})
	assert.ErrorContains(t, err, "parameter N is 6 in the snapshot and 5 in the world")
}
