package ecs_test

import (
	"encoding/binary"
	"math"
	"strings"
	"time"

	"example.com/reprise/ecs"
	"example.com/reprise/ordered"
)

// The types of the property test. Each has a way to be set in place, and an
// encoder written from docs/encoding.md.

type (
	point  struct{ X, Y float32 }
	padded struct {
		On    bool
		N     int
		small int16
		Wait  time.Duration
		Bytes [3]uint8
		_     [600]byte // so that a store grows large enough to be repacked
	}
	marked struct{}
	bag    struct {
		Name  string
		Items []int32
	}
	book struct {
		Pages ordered.Map[int32, string]
		Marks ordered.IndexSet[uint16]
	}
	keys struct{ Set ordered.Set[uint8] } // one pointer, which an interface holds directly
	aims ecs.Link
	owns ecs.Link
)

// The shapes by number. All are components; some are resources and events too.
const (
	isPoint = iota
	isPadded
	isMarked
	isBag
	isBook
	isKeys
	isAims
	isChildOf
	isOwns
	shapeCount
)

var shapeNames = [shapeCount]string{"point", "padded", "marked", "bag", "book", "keys", "aims", "child_of", "owns"}

// loose lists the shapes that are also resources and events.
var loose = []int{isPoint, isBag}

func isLink(shape int) bool { return shape >= isAims }

// A value stands for one value of one shape.
type value struct {
	shape  int
	n      uint8
	target ecs.Entity
}

var le = binary.LittleEndian

func appendString(b []byte, s string) []byte { return append(le.AppendUint32(b, uint32(len(s))), s...) }

func appendBool(b []byte, on bool) []byte {
	if on {
		return append(b, 1)
	}
	return append(b, 0)
}

func appendEntity(b []byte, e ecs.Entity) []byte {
	return le.AppendUint32(le.AppendUint32(b, e.Index()), uint32(e.Bits()))
}

func linkShape[R ~struct{ Target ecs.Entity }]() typed[R] {
	return typed[R]{
		set:    func(p *R, v value) { *p = R{v.target} },
		encode: func(r R) []byte { return appendEntity(nil, ecs.Link(r).Target) },
	}
}

var shapes = [shapeCount]shape{
	isPoint: typed[point]{
		set: func(p *point, v value) { *p = point{float32(v.n), -float32(v.n % 4)} },
		encode: func(p point) []byte {
			return le.AppendUint32(le.AppendUint32(nil, math.Float32bits(p.X)), math.Float32bits(p.Y))
		},
	},
	isPadded: typed[padded]{
		set: func(p *padded, v value) {
			*p = padded{On: v.n%2 == 0, N: -int(v.n), small: int16(v.n) << 4, Wait: time.Duration(v.n) * time.Hour, Bytes: [3]uint8{v.n, 2, 3}}
		},
		encode: func(p padded) []byte {
			b := le.AppendUint16(le.AppendUint64(appendBool(nil, p.On), uint64(p.N)), uint16(p.small))
			return append(le.AppendUint64(b, uint64(p.Wait)), p.Bytes[:]...)
		},
	},
	isMarked: typed[marked]{set: func(*marked, value) {}, encode: func(marked) []byte { return nil }},
	isBag: typed[bag]{
		set: func(p *bag, v value) {
			p.Name = strings.Repeat("x", int(v.n%3))
			if v.n%5 == 0 {
				p.Items = nil
				return
			}
			if p.Items = p.Items[:0]; p.Items == nil {
				p.Items = []int32{}
			}
			for i := range int32(v.n%5 - 1) {
				p.Items = append(p.Items, int32(v.n)+i)
			}
		},
		encode: func(p bag) []byte {
			b := appendString(nil, p.Name)
			if p.Items == nil {
				return le.AppendUint32(b, 0)
			}
			b = le.AppendUint32(b, uint32(len(p.Items)+1))
			for _, item := range p.Items {
				b = le.AppendUint32(b, uint32(item))
			}
			return b
		},
	},
	isBook: typed[book]{
		set: func(p *book, v value) {
			p.Pages.Clear()
			p.Marks.Clear()
			for i := range v.n % 3 {
				p.Pages.Set(int32(v.n)-int32(i), "page")
				p.Marks.Add(uint16(v.n) - uint16(i))
			}
		},
		encode: func(p book) []byte {
			b := le.AppendUint32(nil, uint32(p.Pages.Len()))
			for k, text := range p.Pages.All() {
				b = appendString(le.AppendUint32(b, uint32(k)), text)
			}
			b = le.AppendUint32(b, uint32(p.Marks.Len()))
			for k := range p.Marks.All() {
				b = le.AppendUint16(b, k)
			}
			return b
		},
	},
	isKeys: typed[keys]{
		set: func(p *keys, v value) {
			if p.Set.Clear(); v.n%8 == 1 {
				p.Set.Add(v.n)
			}
		},
		encode: func(p keys) []byte {
			b := le.AppendUint32(nil, uint32(p.Set.Len()))
			for k := range p.Set.All() {
				b = append(b, k)
			}
			return b
		},
	},
	isAims:    linkShape[aims](),
	isChildOf: linkShape[ecs.ChildOf](),
	isOwns:    linkShape[owns](),
}

// registrations declares every shape, one call at a time so that a world can
// take them in any order.
func registrations(w *ecs.World) []func() {
	return []func(){
		func() { ecs.Register[point](w, "point") },
		func() { ecs.Register[padded](w, "padded") },
		func() { ecs.Register[marked](w, "marked") },
		func() { ecs.Register[bag](w, "bag") },
		func() { ecs.Register[book](w, "book") },
		func() { ecs.Register[keys](w, "keys") },
		func() { ecs.RegisterRelation[aims](w, "aims", ecs.DropLink) },
		func() { ecs.RegisterRelation[owns](w, "owns", ecs.DespawnSource) },
		func() { ecs.RegisterResource[point](w, "point") },
		func() { ecs.RegisterResource[bag](w, "bag") },
		func() { ecs.RegisterEvent[point](w, "point") },
		func() { ecs.RegisterEvent[bag](w, "bag") },
	}
}
