package main

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const oracleLibrary = `package lib

type Vec struct{ X, Y float64 }

func Mul(a, b float64) float64     { return a * b }
func Add(a, b float64) float64     { return a + b }
func (v Vec) Scale(k float64) Vec { return Vec{v.X * k, v.Y * k} }
func (v Vec) Add(w Vec) Vec       { return Vec{v.X + w.X, v.Y + w.Y} }
`

const oracleHeader = `//reprise:deterministic
package sim
import "game/lib"
type metres float64
`

// TestCompilerOracle holds the analyzer to what the compiler really fuses.
func TestCompilerOracle(t *testing.T) {
	t.Parallel()
	cases := oracleCases(t)
	dir := module(t, map[string]string{"lib/lib.go": oracleLibrary, "sim.go": oracleHeader + strings.Join(cases, "\n") + "\n"})

	out, status := run(t, dir, nil, self(t), ".")
	require.Equal(t, 3, status, out)
	reported := map[int]bool{}
	for _, m := range regexp.MustCompile(`sim\.go:(\d+):\d+: .* may fuse`).FindAllStringSubmatch(out, -1) {
		line, _ := strconv.Atoi(m[1])
		reported[line-1-strings.Count(oracleHeader, "\n")] = true
	}

	fused := fusedCases(t, dir)
	require.Greater(t, len(fused), len(cases)/3, "the oracle sees fused instructions")
	extra := 0
	for i, source := range cases {
		assert.False(t, fused[i] && !reported[i], "fused but not reported:\n%s", source)
		if reported[i] && !fused[i] {
			extra++
		}
	}
	t.Logf("%d functions: %d fused, %d reported, %d of those not fused by this compiler", len(cases), len(fused), len(reported), extra)
	// The language allows more fusion than the compiler does, but reporting everything must not pass.
	assert.Less(t, extra, len(cases)/8)

	out, status = run(t, dir, nil, self(t), "-fix", ".")
	require.Zero(t, status, out)
	for i := range fusedCases(t, dir) {
		t.Errorf("still fused after -fix:\n%s", cases[i])
	}
	out, status = run(t, dir, nil, self(t), ".")
	assert.NotEqual(t, 1, status, out)
	assert.NotContains(t, out, "fuse", "reports after -fix")
}

// oracleCases returns one line of source for each case.
func oracleCases(t *testing.T) []string {
	text, err := os.ReadFile("testdata/shapes.txt")
	require.NoError(t, err)
	random := rand.New(rand.NewPCG(1, 2))
	pick := func(options ...string) string { return options[random.IntN(len(options))] }
	var cases []string
	add := func(shape, product string) {
		decls, body, ok := strings.Cut(shape, " || ")
		if !ok {
			decls, body = "var _ int", shape
		}
		source := "type $NVec struct{ X, Y $T }; " + decls + "; func $Nf(a, b, c, d $T, ok bool, s []$T, p *$NVec) $T { " + body + " }"
		source = strings.ReplaceAll(source, "$P", product)
		cases = append(cases, strings.NewReplacer("$N", fmt.Sprintf("Case%d", len(cases)), "$T", pick("float64", "float32", "metres")).Replace(source))
	}
	for shape := range strings.Lines(string(text)) {
		if shape = strings.TrimSpace(shape); strings.HasPrefix(shape, "//") {
			continue
		}
		add(shape, "a * b")
		if strings.Contains(shape, "$P") {
			add(shape, pick("a * b / 2", "b * a / 0.25", "-a * b", "a * 3 * b", "(a + b) * b", "-(a * b)", "a * b * 2", "a * b * -1"))
			add(shape, pick("$T(a * b)", "a / b", "a * b / 3", "$T(a / b / 2)"))
		}
	}
	var expression func(depth int) string
	expression = func(depth int) string {
		if depth == 0 {
			return pick("a", "b", "c", "d", "p.X", "s[0]")
		}
		x, y := expression(depth-1), expression(random.IntN(depth))
		k := pick("1", "2", "-1", "0.5", "3", "4", "0.1")
		return pick("("+x+" + "+y+")", "("+x+" - "+y+")", x+" * "+y, x+" * ("+y+")", x+" / "+y,
			x+" * "+k, k+" * ("+x+")", x+" / "+k, "("+x+" + "+k+")", "-("+x+")", "$T("+x+")")
	}
	for range 300 {
		add("return "+expression(2+random.IntN(3)), "")
	}
	return cases
}

// fusedCases compiles the module for two CPUs that fuse, and reads the assembly.
func fusedCases(t *testing.T, dir string) map[int]bool {
	symbol := regexp.MustCompile(`^\S*?Case(\d+).* STEXT`)
	instruction := regexp.MustCompile(`\tV?FN?M(ADD|SUB)`)
	all := map[int]bool{}
	for _, target := range [][]string{{"GOARCH=arm64"}, {"GOARCH=amd64", "GOAMD64=v3"}} {
		// The compiler is run directly, to spare building a runtime for each target.
		objects := t.TempDir()
		require.NoError(t, os.Mkdir(filepath.Join(objects, "game"), 0o755))
		target = append(target, "GOOS=linux")
		out, status := run(t, dir, target, "go", "tool", "compile", "-p", "game/lib", "-o", filepath.Join(objects, "game", "lib.a"), "lib/lib.go")
		require.Zero(t, status, out)
		out, status = run(t, dir, target, "go", "tool", "compile", "-S", "-p", "sim", "-I", objects, "-o", filepath.Join(objects, "sim.a"), "sim.go")
		require.Zero(t, status, out[:min(len(out), 2000)])
		fused, current := map[int]bool{}, -1
		for line := range strings.Lines(out) {
			if line[0] != '\t' {
				if m := symbol.FindStringSubmatch(line); m != nil {
					current, _ = strconv.Atoi(m[1])
				}
			} else if instruction.MatchString(line) {
				fused[current] = true
			}
		}
		maps.Copy(all, fused)
	}
	return all
}
