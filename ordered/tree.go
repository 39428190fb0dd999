package ordered

import (
	"iter"
	"reflect"

	"github.com/google/btree"

	"example.com/reprise/internal/collection"
)

// degree is half the most children that a node of a tree has.
const degree = 16

type entry[K, V any] struct {
	value V // first, as Go pads a struct that ends in the empty value of a set
	key   K
}

// An item has the key at hand for searching. Its entry lives apart so that nodes stay small whatever V
// is, and so that the codec can point at it.
type item[K, V any] struct {
	key   K
	entry *entry[K, V]
}

// A tree is the storage of a Map or Set.
type tree[K, V any] struct {
	items   *btree.BTreeG[item[K, V]]
	order   collection.Order
	spare   *entry[K, V] // lets set search once, and allocate only for a new key
	changes uint64       // tells a scan that its place in items is stale
}

func orderOf[K any]() collection.Order {
	order, err := collection.OrderOf(reflect.TypeFor[K]())
	if err != nil {
		panic("ordered: " + err.Error())
	}
	return order
}

func newTree[K, V any]() *tree[K, V] {
	order := orderOf[K]()
	less := func(a, b item[K, V]) bool { return collection.Compare(order, &a.key, &b.key) < 0 }
	// No free list: a world may hold a million small maps.
	return &tree[K, V]{order: order, items: btree.NewWithFreeListG(degree, less, btree.NewFreeListG[item[K, V]](0))}
}

func (t *tree[K, V]) compare(a, b K) int { return collection.Compare(t.order, &a, &b) }

func (t *tree[K, V]) set(key K, value V) (added bool) {
	e := t.spare
	if e == nil {
		e = new(entry[K, V])
	}
	*e = entry[K, V]{value, key}
	old, had := t.items.ReplaceOrInsert(item[K, V]{key, e})
	if had {
		e.key, *old.entry = old.entry.key, entry[K, V]{}
	}
	t.spare = old.entry
	t.changes++ // even a replacement may split a node
	return !had
}

// scan yields the entries from *start, or from the very end if start is nil. When the loop's body
// changes the tree it searches again from the last key, so that what it yields never depends on the
// shape of the tree, which a restore does not keep.
func (t *tree[K, V]) scan(start *K, down bool, yield func(K, V) bool) {
	if t == nil {
		return
	}
	var last item[K, V]
	if start != nil {
		last.key = *start
	}
	for seek, stale := start != nil, true; stale; seek = true {
		changes := t.changes
		resumed := last.entry != nil
		visit := func(it item[K, V]) bool {
			if resumed {
				if resumed = false; t.compare(it.key, last.key) == 0 {
					return true
				}
			}
			last = it
			more := yield(it.entry.key, it.entry.value)
			stale = more && t.changes != changes
			return more && !stale
		}
		switch stale = false; {
		case seek && down:
			t.items.DescendLessOrEqual(last, visit)
		case seek:
			t.items.AscendGreaterOrEqual(last, visit)
		case down:
			t.items.Descend(visit)
		default:
			t.items.Ascend(visit)
		}
	}
}

func keys[K, V any](all iter.Seq2[K, V]) iter.Seq[K] {
	return func(yield func(K) bool) { all(func(k K, _ V) bool { return yield(k) }) }
}

func values[K, V any](all iter.Seq2[K, V]) iter.Seq[V] {
	return func(yield func(V) bool) { all(func(_ K, v V) bool { return yield(v) }) }
}
