package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	p "example.com/reprise/fmath/internal/precise"
)

type function = func(p.Num) p.Num

// fit returns the n coefficients, lowest power first, of the polynomial that
// meets f at the Chebyshev nodes of [lo, hi]. On intervals as short as ours it
// is within a bit of the minimax polynomial.
func fit(f function, lo, hi float64, n int) []p.Num {
	mid, radius := p.Of(lo).Add(p.Of(hi)).Shift(-1), p.Of(hi).Sub(p.Of(lo)).Shift(-1)
	nodes, c := make([]p.Num, n), make([]p.Num, n)
	for i := range n {
		nodes[i] = mid.Add(radius.Mul(p.Cos(p.Pi().Mul(p.Int(2*i + 1)).Over(2 * n))))
		c[i] = f(nodes[i])
	}
	// Divided differences, then Newton's form multiplied out.
	for j := 1; j < n; j++ {
		for i := n - 1; i >= j; i-- {
			c[i] = c[i].Sub(c[i-1]).Div(nodes[i].Sub(nodes[i-j]))
		}
	}
	for j := n - 2; j >= 0; j-- {
		for i := j; i < n-1; i++ {
			c[i] = c[i].Sub(nodes[j].Mul(c[i+1]))
		}
	}
	return c
}

// fitAround is fit in powers of the distance from center.
func fitAround(f function, center, radius float64, n int) []p.Num {
	return fit(func(t p.Num) p.Num { return f(p.Of(center).Add(t)) }, -radius, radius, n)
}

// oddTail returns (f(x) - slope × x) / x³ as a function of x².
func oddTail(f function, slope p.Num) function {
	return func(z p.Num) p.Num { return f(z.Sqrt()).Div(z.Sqrt()).Sub(slope).Div(z) }
}

// rounded returns x rounded to a float64.
func rounded(x p.Num) p.Num { return p.Of(x.Float64()) }

// quantized returns the multiple of 2**exp nearest to x.
func quantized(x p.Num, exp int) p.Num { return x.Shift(-exp).Round().Shift(exp) }

// literals returns xs, rounded, as a list of exact Go literals.
func literals(xs ...p.Num) string {
	var list []string
	for _, x := range xs {
		if x.Sign() == 0 {
			list = append(list, "0")
		} else {
			list = append(list, strconv.FormatFloat(x.Float64(), 'x', -1, 64))
		}
	}
	return strings.Join(list, ", ")
}

// pair returns the literals of x in twice the precision.
func pair(x p.Num) string { return literals(x, x.Sub(rounded(x))) }

// source is a Go file being written.
type source struct{ strings.Builder }

func newSource() *source {
	s := new(source)
	s.line("package fmath")
	return s
}

func (s *source) line(format string, args ...any) { fmt.Fprintf(s, format+"\n", args...) }

// split declares nameHi as hi and nameLo as the rest of x.
func (s *source) split(name, doc string, x, hi p.Num) {
	s.line("\n// %s\nconst %sHi, %[2]sLo = %s", doc, name, literals(hi, x.Sub(hi)))
}

// polynomial declares the constants name0, name1 and so on.
func (s *source) polynomial(name, doc string, c []p.Num) {
	s.line("\n// %s\nconst (", doc)
	for i, x := range c {
		s.line("%s%d = %s", name, i, literals(x))
	}
	s.line(")")
}

// table declares an array of n structs.
func (s *source) table(name, elem, doc string, n int, row func(i int) string) {
	s.line("\n// %s\nvar %s = [%d]%s{", doc, name, n, elem)
	for i := range n {
		s.line("{%s},", row(i))
	}
	s.line("}")
}

// pieces declares a table of polynomials for f on [lo, hi), 16 to a binade.
func (s *source) pieces(name, doc string, f function, lo, hi float64) {
	first, end := math.Float64bits(lo)>>48, math.Float64bits(hi)>>48
	doc = fmt.Sprintf("%s on [%v, %v).", doc, lo, hi)
	s.table(name, "piece", doc, int(end-first), func(i int) string {
		start := (first + uint64(i)) << 48
		center := math.Float64frombits(start | 1<<47)
		c := fitAround(f, center, center-math.Float64frombits(start), 11)
		return fmt.Sprintf("%s, [10]float64{%s}", pair(c[0]), literals(c[1:]...))
	})
}
