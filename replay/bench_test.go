package replay_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/examples/ecosystem"
	"example.com/reprise/replay"
)

// Each case runs the same 600 ticks of 10,000 entities, which hold one keyframe
// after the first.
func BenchmarkEcosystem(b *testing.B) {
	def, path := &ecosystem.Definition, filepath.Join(b.TempDir(), "a.replay")
	const ticks = 600
	run := func(b *testing.B, record bool) {
		in, err := def.New(def.Params, 1, reprise.Options{Workers: 1})
		require.NoError(b, err)
		defer in.Close()
		step := in.Step
		if record {
			rec, err := replay.Create(path, in, replay.Options{})
			require.NoError(b, err)
			defer rec.Close()
			step = rec.Step
		}
		for range ticks {
			require.NoError(b, step())
			in.Hash()
		}
	}
	b.Run("step and hash", func(b *testing.B) {
		for b.Loop() {
			run(b, false)
		}
	})
	b.Run("record", func(b *testing.B) {
		for b.Loop() {
			run(b, true)
		}
		info, err := os.Stat(path)
		require.NoError(b, err)
		b.ReportMetric(float64(info.Size()), "file-bytes")
	})
	b.Run("verify", func(b *testing.B) {
		run(b, true)
		for b.Loop() {
			p, err := replay.Open(def, path, reprise.Options{Workers: 1})
			require.NoError(b, err)
			require.NoError(b, p.Verify())
			require.NoError(b, p.Close())
		}
	})
}
