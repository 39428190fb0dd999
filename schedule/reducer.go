package schedule

import (
	"fmt"
	"slices"

	"example.com/reprise/ecs"
	"example.com/reprise/fmath"
	"example.com/reprise/internal/bridge"
)

type reducer interface {
	reset()
	spread(pages int)
	gather()
}

// A Reducer combines values from a system's parallel loops. A page's values are
// merged in the order added. The pages that added any are then merged in pairs,
// in page order, and the pairs in pairs, so the result does not depend on the
// workers even if merge, like a float sum, is not associative.
type Reducer[T any] struct {
	system *System
	merge  func(a, b T) T
	pages  []partial[T]
	total  partial[T]
}

type partial[T any] struct {
	value T
	used  bool
}

// NewReducer returns a reducer for sys with the user's own merge. It starts
// empty each time that the system runs.
func NewReducer[T any](sys *System, merge func(a, b T) T) *Reducer[T] {
	r := &Reducer[T]{system: sys, merge: merge}
	sys.declaring().reducers = append(sys.reducers, r)
	return r
}

// Add contributes v on behalf of a page. In a hot loop, add up in a local
// variable and call Add once.
func (r *Reducer[T]) Add(page ecs.Page, v T) {
	c := bridge.Cursor(page)
	if c.Scope() != r.system.core {
		panic(fmt.Errorf("schedule: the reducer belongs to system %q; make one from this system", r.system.core.Name))
	}
	r.add(&r.pages[c.Ordinal], v)
}

func (r *Reducer[T]) add(p *partial[T], v T) {
	if p.used {
		v = r.merge(p.value, v)
	}
	p.value, p.used = v, true
}

// Result returns what the system's loops so far have added, or the zero T if
// that is nothing. Call it from a later Run step of the same system, and store
// in a resource what must outlast that.
func (r *Reducer[T]) Result() T { return r.result().value }

// Empty reports whether nothing has been added, which tells a minimum of zero
// from no minimum.
func (r *Reducer[T]) Empty() bool { return !r.result().used }

func (r *Reducer[T]) result() *partial[T] {
	if !r.system.core.Running() {
		panic(fmt.Errorf("schedule: a reducer of system %q was read outside it; store the result in a resource", r.system.core.Name))
	}
	return &r.total
}

func (r *Reducer[T]) reset() { r.total = partial[T]{} }

func (r *Reducer[T]) spread(pages int) {
	r.pages = slices.Grow(r.pages[:0], pages)[:pages]
	clear(r.pages)
}

func (r *Reducer[T]) gather() {
	n := 0
	for i := range r.pages {
		if r.pages[i].used {
			r.pages[n] = r.pages[i]
			n++
		}
	}
	for gap := 1; gap < n; gap *= 2 {
		for i := 0; i+gap < n; i += 2 * gap {
			r.add(&r.pages[i], r.pages[i+gap].value)
		}
	}
	if n > 0 {
		r.add(&r.total, r.pages[0].value)
	}
}

// Number is what Sum, Min and Max reduce.
type Number interface {
	~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~float32 | ~float64
}

// Sum returns a reducer that adds.
func Sum[T Number](sys *System) *Reducer[T] {
	return NewReducer(sys, func(a, b T) T { return a + b })
}

// Min returns a reducer that keeps the least value, as Go's min does.
func Min[T Number](sys *System) *Reducer[T] {
	return NewReducer(sys, func(a, b T) T { return min(a, b) })
}

// Max returns a reducer that keeps the greatest value, as Go's max does.
func Max[T Number](sys *System) *Reducer[T] {
	return NewReducer(sys, func(a, b T) T { return max(a, b) })
}

// CompensatedSum returns a reducer of sums that carry their rounding error.
func CompensatedSum(sys *System) *Reducer[fmath.CompensatedSum] {
	return NewReducer(sys, func(a, b fmath.CompensatedSum) fmath.CompensatedSum {
		a.Merge(&b)
		return a
	})
}

// ExactSum returns a reducer of sums that no order of their terms can change.
func ExactSum(sys *System) *Reducer[fmath.ExactSum] {
	return NewReducer(sys, func(a, b fmath.ExactSum) fmath.ExactSum {
		a.Merge(&b)
		return a
	})
}
