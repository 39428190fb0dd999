// Package csvtext formats the cells of the CSV files that the tools write.
package csvtext

import (
	"math"
	"strconv"
	"strings"
)

// Text returns s as a cell that no spreadsheet reads as a formula: one that
// could start a formula gets a leading apostrophe. So does one that starts with
// an apostrophe, which keeps the change reversible.
func Text(s string) string {
	if start := strings.TrimLeft(s, " "); start != "" && strings.ContainsAny(start[:1], "=+-@\t\r\n'") {
		return "'" + s
	}
	return s
}

// Float returns the shortest text that reads back as exactly v.
func Float(v float64) string {
	switch a := math.Abs(v); {
	case math.IsInf(v, 1):
		return "Inf"
	case a == 0 || a >= 1e-6 && a < 1e21:
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}
