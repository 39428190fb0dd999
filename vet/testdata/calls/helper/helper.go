// Package helper is not simulation code, so only its callers get reports.
package helper

import (
	"math"
	"math/rand/v2"

	"example.com/reprise/vet/testdata/calls/helper/inner"
)

type Vec struct{ X, Y float64 }

func (v Vec) Scale(k float64) Vec { return Vec{v.X * k, v.Y * k} }
func (v Vec) Add(w Vec) Vec       { return Vec{v.X + w.X, v.Y + w.Y} }
func (v Vec) Dot(w Vec) float64   { return v.X*w.X + v.Y*w.Y }

func Seed() int64 { return stamp() }

func stamp() int64 { return inner.Stamp() }

func Clean() { inner.Logged() }

func Even(n int) bool { return n == 0 || odd(n-1) }
func odd(n int) bool  { return rand.IntN(2) == 0 || Even(n-1) }

var Sines [4]float64

func init() {
	for i := range Sines {
		Sines[i] = math.Sin(float64(i))
	}
}

type Roller interface{ Roll() int }

type Die struct{}

func (Die) Roll() int { return rand.IntN(6) }

func Pick[T any](xs []T) T { return xs[rand.IntN(len(xs))] }

func Counter() func() {
	n := 0
	return func() { n++ }
}
