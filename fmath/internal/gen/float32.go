package main

import (
	"fmt"
	"regexp"
	"strings"
)

// vectors32 turns the source of the float64 vectors into that of the float32
// ones. Generic vectors would cost inlining budget and show type arguments in
// component schemas.
func vectors32(src string) string {
	src = regexp.MustCompile(`\bVec[23]\b`).ReplaceAllString(src, "${0}f")
	src = regexp.MustCompile(`\b(Abs|Sqrt|Hypot|Sincos|Atan2|minSquare)\b`).ReplaceAllStringFunc(src, name32)
	return strings.NewReplacer("float64", "float32", "MaxFloat64", "MaxFloat32").Replace(src)
}

// forms32 returns the float32 functions that only round a float64 result.
func forms32() string {
	var b strings.Builder
	b.WriteString("package fmath\n")
	form := func(names, params, args string) {
		for _, name := range strings.Fields(names) {
			fmt.Fprintf(&b, "\n// %[4]s is [%[1]s] for float32.\nfunc %[4]s(%[2]s float32) float32 { return float32(%[1]s(%[3]s)) }\n",
				name, params, args, name32(name))
		}
	}
	form("Floor Ceil Trunc Round RoundToEven Logb", "x", "float64(x)")
	form("Sin Cos Tan Asin Acos Atan Sinh Cosh Tanh Asinh Acosh Atanh", "x", "float64(x)")
	form("Exp Exp2 Expm1 Log Log2 Log10 Log1p Cbrt Erf Erfc Erfinv Erfcinv Gamma", "x", "float64(x)")
	form("Atan2", "y, x", "float64(y), float64(x)")
	form("Pow Hypot Mod Remainder Max Min", "x, y", "float64(x), float64(y)")
	form("Copysign", "f, sign", "float64(f), float64(sign)")
	return b.String()
}

// name32 returns the name of a function's float32 form.
func name32(name string) string {
	if strings.TrimRight(name, "0123456789") != name {
		return name + "_32"
	}
	return name + "32"
}
