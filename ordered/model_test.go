package ordered_test

import (
	"cmp"
	"iter"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"example.com/reprise/ordered"
)

type pair struct {
	key   float64
	value int
}

func byKey(a, b pair) int { return cmp.Compare(a.key, b.key) }

// model is the naive map: a list, searched from the front.
type model []pair

func (m model) find(key float64) int {
	return slices.IndexFunc(m, func(p pair) bool { return cmp.Compare(p.key, key) == 0 })
}

func (m model) get(key float64) (int, bool) {
	if i := m.find(key); i >= 0 {
		return m[i].value, true
	}
	return 0, false
}

func (m *model) set(key float64, value int) bool {
	i := m.find(key)
	if i < 0 {
		*m = append(*m, pair{key, value})
	} else {
		(*m)[i].value = value
	}
	return i < 0
}

func (m model) where(keep func(key float64) bool) model {
	return slices.DeleteFunc(slices.Clone(m), func(p pair) bool { return !keep(p.key) })
}

func (m model) without(key float64) model {
	return m.where(func(k float64) bool { return cmp.Compare(k, key) != 0 })
}

func (m model) reversed() model {
	m = slices.Clone(m)
	slices.Reverse(m)
	return m
}

func both(a, b any) [2]any { return [2]any{a, b} }

// same checks a map's sequence and a set's against the model, down to the sign of zero.
func same(t *rapid.T, want model, entries iter.Seq2[float64, int], keys iter.Seq[float64]) {
	var got model
	for k, v := range entries {
		got = append(got, pair{k, v})
	}
	require.True(t, slices.EqualFunc(want, got, func(a, b pair) bool { return identical(a.key, b.key) && a.value == b.value }), "%v, %v", want, got)
	require.True(t, slices.EqualFunc(want, slices.Collect(keys), func(a pair, k float64) bool { return identical(a.key, k) }))
}

func randomKeys(t *rapid.T) (*rand.Rand, func() float64) {
	r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
	spread := rapid.SampledFrom([]int{4, 16, 300}).Draw(t, "spread")
	return r, func() float64 {
		if r.IntN(8) == 0 {
			return oddFloats()[r.IntN(len(oddFloats()))]
		}
		return float64(r.IntN(spread) - 2)
	}
}

func TestSortedCollectionsMatchTheModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var m ordered.Map[float64, int]
		var s ordered.Set[float64]
		var want model
		r, key := randomKeys(t)
		for step := range 200 {
			k, hi := key(), key()
			old, had := want.get(k)
			require.Equal(t, both(old, had), both(m.Get(k)))
			require.Equal(t, both(had, had), both(m.Has(k), s.Has(k)))
			switch op := r.IntN(200); {
			case op == 0:
				m.Clear()
				s.Clear()
				want = nil
			case op < 5:
				oldM, oldS := m, s
				m, s = m.Clone(), s.Clone()
				oldM.Clear()
				oldS.Clear()
			case op < 10:
				m, s = restored(t, m), restored(t, s)
			case op < 50:
				require.Equal(t, both(old, had), both(m.Delete(k)))
				require.Equal(t, had, s.Delete(k))
				want = want.without(k)
			default:
				require.Equal(t, both(want.set(k, step), !had), both(m.Set(k, step), s.Add(k)))
				slices.SortFunc(want, byKey)
			}
			require.Equal(t, both(len(want), len(want)), both(m.Len(), s.Len()))
			same(t, want, m.All(), s.All())
			same(t, want.reversed(), m.Backward(), s.Backward())
			same(t, want.where(func(x float64) bool { return !cmp.Less(x, k) }), m.From(k), s.From(k))
			same(t, want.where(func(x float64) bool { return !cmp.Less(k, x) }).reversed(), m.BackwardFrom(k), s.BackwardFrom(k))
			same(t, want.where(func(x float64) bool { return !cmp.Less(x, k) && cmp.Less(x, hi) }), m.Range(k, hi), s.Range(k, hi))
			least, ok := s.Min()
			greatest, _ := s.Max()
			require.Equal(t, len(want) > 0, ok)
			require.True(t, !ok || identical(least, want[0].key) && identical(greatest, want[len(want)-1].key))
		}
	})
}

func TestChangingAMapInsideALoop(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var m ordered.Map[float64, int]
		var want model
		r, key := randomKeys(t)
		change := func() {
			if k := key(); r.IntN(3) == 0 {
				m.Delete(k)
				want = want.without(k)
			} else {
				m.Set(k, want.find(k))
				want.set(k, want.find(k))
			}
		}
		for range 300 {
			change()
		}
		all, direction := m.All(), 1
		if r.IntN(2) == 0 {
			all, direction = m.Backward(), -1
		}
		ahead := want
		for k, v := range all {
			next := slices.MinFunc(ahead, func(a, b pair) int { return direction * byKey(a, b) })
			require.True(t, identical(next.key, k) && next.value == v)
			for range r.IntN(4) {
				change()
			}
			ahead = want.where(func(x float64) bool { return cmp.Compare(x, k) == direction })
		}
		require.Empty(t, ahead)
	})
}

func TestIndexCollectionsMatchTheModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var m ordered.IndexMap[float64, int]
		var s ordered.IndexSet[float64]
		var want model
		r, key := randomKeys(t)
		for step := range 200 {
			k := key()
			old, had := want.get(k)
			i := want.find(k)
			require.Equal(t, both(old, had), both(m.Get(k)))
			require.Equal(t, both(had, had), both(m.Has(k), s.Has(k)))
			require.Equal(t, both(max(i, 0), had), both(s.Index(k)))
			switch op := r.IntN(200); {
			case op == 0:
				m.Clear()
				s.Clear()
				want = nil
			case op < 5:
				oldM, oldS := m, s
				m, s = m.Clone(), s.Clone()
				oldM.Clear()
				oldS.Clear()
			case op < 10:
				m, s = restored(t, m), restored(t, s)
			case op < 14:
				m.Sort()
				s.Sort()
				slices.SortFunc(want, byKey)
			case op < 18:
				bySign := func(a, b float64) int { return cmp.Compare(max(0, min(b, 1)), max(0, min(a, 1))) }
				m.SortFunc(func(a float64, _ int, b float64, _ int) int { return bySign(a, b) })
				s.SortFunc(bySign)
				slices.SortStableFunc(want, func(a, b pair) int { return bySign(a.key, b.key) })
			case op < 30 && had:
				require.True(t, identical(want[i].key, s.At(i)))
				m.SetAt(i, step)
				want[i].value = step
			case op < 55:
				require.Equal(t, both(old, had), both(m.ShiftRemove(k)))
				require.Equal(t, had, s.ShiftRemove(k))
				want = want.without(k)
			case op < 80:
				require.Equal(t, both(old, had), both(m.SwapRemove(k)))
				require.Equal(t, had, s.SwapRemove(k))
				if had {
					want[i] = want[len(want)-1]
					want = want[:len(want)-1]
				}
			default:
				require.Equal(t, both(want.set(k, step), !had), both(m.Set(k, step), s.Add(k)))
			}
			require.Equal(t, both(len(want), len(want)), both(m.Len(), s.Len()))
			same(t, want, m.All(), s.All())
			same(t, want.reversed(), m.Backward(), s.Backward())
		}
	})
}
