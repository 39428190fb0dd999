package journal

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/internal/batch"
	"example.com/reprise/internal/sim"
	"example.com/reprise/internal/sweeptest"
)

func plan(t testing.TB, change func(*batch.Spec)) *batch.Plan {
	def, err := sim.DefinitionOf(sweeptest.Walk())
	require.NoError(t, err)
	spec := batch.Spec{Def: def, Base: def.NewParams(), Seeds: []uint64{1, 2}, Ticks: 3}
	if change != nil {
		change(&spec)
	}
	p, err := batch.NewPlan(spec)
	require.NoError(t, err)
	return p
}

func open(t testing.TB, out string, p *batch.Plan, overwrite bool) *Journal {
	j, err := Open(out, p, overwrite)
	require.NoError(t, err)
	j.Ledger.Record = j.Record
	return j
}

func complete(t testing.TB, j *Journal) {
	runner := batch.InProcess{Defs: []*sim.Definition{j.Ledger.Plan.Def}, Workers: 1}
	require.NoError(t, batch.RunLocal(t.Context(), j.Ledger, 1, func() batch.Runner { return runner }))
}

func read(t testing.TB, path string) []byte {
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return data
}

func write(t testing.TB, path string, data []byte) {
	require.NoError(t, os.WriteFile(path, data, 0o600))
}

// finished returns the path of a sweep's CSV, and its journal.
func finished(t testing.TB, p *batch.Plan) (out string, whole []byte) {
	out = filepath.Join(t.TempDir(), "a.csv")
	j := open(t, out, p, false)
	complete(t, j)
	require.NoError(t, j.WriteCSV())
	require.NoError(t, j.Close())
	return out, read(t, j.Path)
}

func TestCutAtAnyByte(t *testing.T) {
	p := plan(t, nil)
	out, whole := finished(t, p)
	want := read(t, out)
	require.NoError(t, os.Remove(out))
	for size := range len(whole) + 1 {
		write(t, out+".journal", whole[:size])
		j := open(t, out, p, false)
		kept := min(max(bytes.Count(whole[:size], []byte("\n"))-2, 0), p.Runs)
		require.Equal(t, p.Runs-kept, j.Ledger.Left(), size)
		complete(t, j)
		require.NoError(t, j.file.Close())

		j = open(t, out, p, false)
		require.Zero(t, j.Ledger.Left()+j.Damaged, size)
		var got bytes.Buffer
		require.NoError(t, j.Ledger.WriteCSV(&got))
		require.Equal(t, want, got.Bytes(), size)
		require.NoError(t, j.file.Close())
	}
}

func TestDamageCostsOnlyItsRun(t *testing.T) {
	p := plan(t, nil)
	out, whole := finished(t, p)
	whole[bytes.Index(whole, []byte(`"values":"`))+12] ^= 1
	write(t, out+".journal", whole)
	j := open(t, out, p, false)
	defer j.Close()
	assert.Equal(t, 1, j.Damaged)
	assert.Nil(t, j.Ledger.Row(0))
	assert.NotNil(t, j.Ledger.Row(1))
}

func TestRefusesWhatIsNotItsOwn(t *testing.T) {
	p := plan(t, nil)
	out, whole := finished(t, p)
	for want, change := range map[string]func(*batch.Spec){
		"other seeds":      func(s *batch.Spec) { s.Seeds = []uint64{2, 1} },
		"not 4":            func(s *batch.Spec) { s.Ticks = 4 },
		"not version 2":    func(s *batch.Spec) { s.Def.Version = 2 },
		"other parameters": func(s *batch.Spec) { s.Base.(*sweeptest.Params).Drift = 1 },
	} {
		_, err := Open(out, plan(t, change), false)
		assert.ErrorContains(t, err, want)
		assert.Equal(t, whole, read(t, out+".journal"))
	}
	for _, text := range []string{"notes", magic + "junk\n"} {
		write(t, out+".journal", []byte(text))
		_, err := Open(out, p, false)
		assert.ErrorContains(t, err, "--overwrite")
		assert.Equal(t, text, string(read(t, out+".journal")))
	}
}

func TestReplacesOnlyWhatItMay(t *testing.T) {
	p := plan(t, nil)
	out, _ := finished(t, p)
	want := read(t, out)
	j := open(t, out, p, false)
	require.NoError(t, j.WriteCSV(), "its own file")

	write(t, out, []byte("edited"))
	require.ErrorContains(t, j.WriteCSV(), "already exists")
	require.NoError(t, j.Close())
	_, err := Open(out, p, false)
	require.ErrorContains(t, err, "already exists")

	j = open(t, out, p, true)
	assert.Equal(t, p.Runs, j.Ledger.Left(), "a finished sweep starts over")
	complete(t, j)
	require.NoError(t, j.Close())
	for _, overwrite := range []bool{true, false} {
		j = open(t, out, p, overwrite)
		assert.Zero(t, j.Ledger.Left(), "an unfinished one resumes")
		require.NoError(t, j.Close())
	}
	assert.Equal(t, "edited", string(read(t, out)), "until the new file is whole")
	j = open(t, out, p, false)
	require.NoError(t, j.WriteCSV())
	require.NoError(t, j.Remove())
	assert.Equal(t, want, read(t, out))
	files, err := os.ReadDir(filepath.Dir(out))
	require.NoError(t, err)
	assert.Len(t, files, 1)
}

// The fuzzer cannot forge checksums, so its lines get theirs here.
func FuzzRecords(f *testing.F) {
	p := plan(f, func(s *batch.Spec) { s.Verify = 1 })
	f.Add([]byte(`{"result":{"run":0,"hash":"00000000000000000000000000000000","metrics":["x"],"values":"1"}}
{"result":{"run":0,"check":true,"error":"e","cut":true}}
{"retry":true}`))
	f.Fuzz(func(t *testing.T, lines []byte) {
		j := &Journal{Ledger: batch.NewLedger(p), replaces: map[string]bool{}}
		for text := range bytes.SplitSeq(lines, []byte("\n")) {
			if rec, ok := parse(append([]byte(checksum(text)+" "), text...)); ok {
				j.apply(rec)
			}
		}
		complete(t, j)
		require.Zero(t, j.Ledger.Left())
		require.NoError(t, j.Ledger.WriteCSV(new(bytes.Buffer)))
	})
}
