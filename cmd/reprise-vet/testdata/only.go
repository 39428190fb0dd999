package game

import "math"

func decay(x float64) float64 { return math.Exp(-x) / math.Log(x) }
