package ecs_test

import (
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/zeebo/xxh3"

	"example.com/reprise/ecs"
)

// This file is the second implementation of the state hash. It follows
// docs/hash.md, works on the model, and remembers nothing between calls.

func h128(parts ...[]byte) []byte {
	sum := xxh3.Hash128(slices.Concat(parts...))
	return append(new(big.Int).SetUint64(sum.Hi).FillBytes(make([]byte, 8)), new(big.Int).SetUint64(sum.Lo).FillBytes(make([]byte, 8))...)
}

func u32(n int) []byte    { return le.AppendUint32(nil, uint32(n)) }
func u64(n uint64) []byte { return le.AppendUint64(nil, n) }

func leaf(page int, kind uint64, present func(slot int) bool, values []byte) []byte {
	mask := make([]byte, ecs.PageSize/8)
	for slot := range ecs.PageSize {
		if present(slot) {
			mask[slot/8] |= 1 << (slot % 8)
		}
	}
	return h128(mask, h128(values), u64(kind), u32(page))
}

func (m *model) allocatorBody() (body []byte) {
	for n, kind := range m.kinds {
		page := m.page(n)
		var gens []byte
		for i := range page {
			gens = le.AppendUint32(gens, page[i].gen)
		}
		body = append(body, leaf(n, kind, func(slot int) bool { return page[slot].alive }, gens)...)
	}
	return body
}

func (m *model) componentBody(shape int) (body []byte) {
	for n := range m.kinds {
		page, used := m.page(n), false
		var values []byte
		for i := range page {
			if page[i].has[shape] {
				values, used = append(values, page[i].values[shape]...), true
			}
		}
		if used {
			body = append(body, leaf(n, 0, func(slot int) bool { return page[slot].has[shape] }, values)...)
		}
	}
	return body
}

func (st *stream) body() []byte {
	if len(st.log) == 0 && st.serial == 0 {
		return nil
	}
	total := new(big.Int)
	for id, event := range st.timers {
		total.Add(total, new(big.Int).SetBytes(h128(u64(id.due), u64(id.serial), []byte(event))))
	}
	total.Mod(total, new(big.Int).Lsh(big.NewInt(1), 128))
	body := slices.Concat(u32(len(st.log)), u32(st.fresh), h128([]byte(strings.Join(st.log, ""))),
		u64(st.serial), u64(uint64(len(st.timers))), total.FillBytes(make([]byte, 16)))
	for _, name := range slices.Sorted(maps.Keys(st.next)) {
		if unread := len(st.log) - st.next[name]; unread > 0 {
			body = slices.Concat(body, appendString(nil, name), u32(unread))
		}
	}
	return body
}

func (m *model) hash() ecs.Hash {
	root := slices.Concat(u64(m.tick), u64(m.seed), h128(m.params))
	section := func(class byte, name string, body []byte) {
		if len(body) > 0 {
			root = slices.Concat(root, []byte{class}, appendString(nil, name), h128(body))
		}
	}
	section(0, "", m.allocatorBody())
	for _, shape := range byName() {
		section(1, shapeNames[shape], m.componentBody(shape))
	}
	for _, shape := range byName() {
		if slices.Contains(loose, shape) {
			section(2, shapeNames[shape], leaf(0, 0, func(slot int) bool { return slot == 0 }, []byte(m.resources[shape])))
		}
	}
	for _, shape := range byName() {
		section(3, shapeNames[shape], m.events[shape].body())
	}
	for _, shape := range byName() {
		section(4, shapeNames[shape], m.changes[shape].body())
	}
	return ecs.Hash(h128(root))
}
