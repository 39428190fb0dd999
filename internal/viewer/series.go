package viewer

import (
	"math"
	"strconv"
)

const (
	maxPlots   = 64
	maxBuckets = 1024
)

// A number is a float64 that is null in JSON unless it is finite.
type number float64

func (n number) finite() bool { return math.Abs(float64(n)) <= math.MaxFloat64 }

func (n number) MarshalJSON() ([]byte, error) {
	if !n.finite() {
		return []byte("null"), nil
	}
	return strconv.AppendFloat(nil, float64(n), 'g', -1, 64), nil
}

// A series holds the metrics of a run of any length in a fixed space. A bucket
// has the extremes of Stride ticks, so no spike is lost, and a tick may be added
// again or out of order.
type series struct {
	First  uint64     `json:"first"`
	Stride uint64     `json:"stride"`
	Low    [][]number `json:"low"` // by metric, then bucket; NaN if it is empty
	High   [][]number `json:"high"`
}

func newSeries(first uint64, metrics int) series {
	return series{First: first, Stride: 1, Low: make([][]number, metrics), High: make([][]number, metrics)}
}

func lower(a, b number) number { return extreme(a, b, b < a) }

func higher(a, b number) number { return extreme(a, b, b > a) }

func extreme(a, b number, beyond bool) number {
	if b.finite() && (beyond || !a.finite()) {
		return b
	}
	return a
}

func (s *series) add(tick uint64, values []float64) {
	for (tick-s.First)/s.Stride >= maxBuckets {
		s.Stride *= 2
		for m := range s.Low {
			s.Low[m], s.High[m] = halve(s.Low[m], lower), halve(s.High[m], higher)
		}
	}
	i := int((tick - s.First) / s.Stride)
	for m := range s.Low {
		for len(s.Low[m]) <= i {
			s.Low[m], s.High[m] = append(s.Low[m], number(math.NaN())), append(s.High[m], number(math.NaN()))
		}
		s.Low[m][i], s.High[m][i] = lower(s.Low[m][i], number(values[m])), higher(s.High[m][i], number(values[m]))
	}
}

func halve(buckets []number, merge func(a, b number) number) []number {
	for i := 0; i < len(buckets); i += 2 {
		buckets[i/2] = merge(buckets[i], buckets[min(i+1, len(buckets)-1)])
	}
	return buckets[:(len(buckets)+1)/2]
}
