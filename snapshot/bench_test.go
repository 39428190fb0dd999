package snapshot_test

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/reprise/ecs"
	"example.com/reprise/snapshot"
)

// BenchmarkMillion works on a million entities with two 16-byte components.
func BenchmarkMillion(b *testing.B) {
	type position struct{ X, Y float64 }
	type velocity struct{ X, Y float64 }
	const n = 1_000_000
	empty := func() *ecs.World {
		w := ecs.NewWorld(1)
		ecs.Register[position](w, "position")
		ecs.Register[velocity](w, "velocity")
		return w
	}
	w, into := empty(), empty()
	spawn(w, n, position{1, 2}, velocity{3, 4})
	all := ecs.NewQuery(w, ecs.Write[position](w), ecs.Write[velocity](w))
	data := encode(b, w, false)
	require.NoError(b, load(into, data))
	src, dst := bytes.Repeat([]byte{1}, 32*n), make([]byte, 32*n)
	var buf bytes.Buffer
	save := func() error {
		buf.Reset()
		return snapshot.Write(&buf, w, snapshot.Options{})
	}
	run := func(name string, fn func() error) {
		b.Run(name, func(b *testing.B) {
			require.NoError(b, fn())
			b.ReportAllocs()
			for b.Loop() {
				require.NoError(b, fn())
			}
		})
	}
	run("copy", func() error { copy(dst, src); return nil })
	run("copy to new memory", func() error { dst = bytes.Clone(src); return nil })
	run("save hashed", save)
	run("save unhashed", func() error {
		for range all.Spans() {
			continue // opening a page for writing is enough
		}
		return save()
	})
	run("load again", func() error { return load(into, data) })
	run("load fresh", func() error { return load(empty(), data) })
	run("diff equal", func() error { snapshot.Diff(w, into, snapshot.DiffOptions{}); return nil })
}
