package cli

import (
	"regexp"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// A decimalFlag is an integer flag whose leading zeros count for nothing. Left to
// itself pflag reads them as octal, and "--seed 010" would run seed 8.
type decimalFlag struct{ pflag.Value }

var leadingZeros = regexp.MustCompile(`^([+-]?)0[0_]*(\d)`)

func (f decimalFlag) Set(text string) error {
	return f.Value.Set(leadingZeros.ReplaceAllString(text, "$1$2"))
}

// readDecimal makes the integer flags of root's commands decimal.
func readDecimal(root *cobra.Command) {
	for _, cmd := range root.Commands() {
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			switch f.Value.Type() {
			case "int", "int64", "uint64":
				f.Value = decimalFlag{f.Value}
			}
		})
	}
}
