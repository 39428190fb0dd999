package suite

import "time"

// A report is a measurement that is not the ratio of two times.
type report struct {
	name  string
	print func(budget time.Duration)
}

func reports() []report { return nil }
