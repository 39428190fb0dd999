package repotest

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const root = "../.."

func read(t *testing.T, path string) string {
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(data)
}

func eachPage(t *testing.T, check func(t *testing.T, path, text string)) {
	top, err := filepath.Glob(root + "/*.md")
	require.NoError(t, err)
	pages, err := filepath.Glob(root + "/docs/*.md")
	require.NoError(t, err)
	require.NotEmpty(t, pages)
	for _, path := range append(top, pages...) {
		t.Run(filepath.Base(path), func(t *testing.T) { check(t, path, read(t, path)) })
	}
}

// flush drops the indentation, the blank lines and the markers of other excerpts.
func flush(code string) (lines []string) {
	for line := range strings.Lines(code) {
		if line = strings.TrimSpace(line); line != "" && !strings.HasPrefix(line, "// doc:") {
			lines = append(lines, line)
		}
	}
	return lines
}

var goBlock = regexp.MustCompile("(?s)(?:<!-- code: (\\S+)(?: (\\S+))? -->\\s*)?```go\n(.*?)```")

func TestCodeInTheManualIsCompiledCode(t *testing.T) {
	eachPage(t, func(t *testing.T, _, text string) {
		for _, m := range goBlock.FindAllStringSubmatch(text, -1) {
			file, name, block := m[1], m[2], m[3]
			require.NotEmpty(t, file, "this block needs a <!-- code: FILE NAME --> line:\n%s", block)
			source := read(t, filepath.Join(root, file))
			if name != "" {
				var found bool
				_, source, found = strings.Cut(source, "// doc:"+name+"\n")
				require.True(t, found, "%s has no excerpt %q", file, name)
				source, _, _ = strings.Cut(source, "// doc:end")
			}
			assert.Equal(t, flush(source), flush(block), "%s %s", file, name)
		}
	})
}

var (
	link    = regexp.MustCompile(`\]\(([\w./-]*)(?:#([\w-]+))?\)`)
	code    = regexp.MustCompile("(?s)```.*?```|`[^`\n]*`")
	heading = regexp.MustCompile(`(?m)^#+ (.*)$`)
	symbols = regexp.MustCompile(`[^\w -]`)
)

func TestLinksLeadSomewhere(t *testing.T) {
	eachPage(t, func(t *testing.T, path, text string) {
		for _, m := range link.FindAllStringSubmatch(code.ReplaceAllString(text, "x"), -1) {
			target := path
			if m[1] != "" {
				target = filepath.Join(filepath.Dir(path), m[1])
			}
			if _, err := os.Stat(target); !assert.NoError(t, err) || m[2] == "" {
				continue
			}
			var anchors []string
			for _, h := range heading.FindAllStringSubmatch(read(t, target), -1) {
				anchors = append(anchors, strings.ReplaceAll(symbols.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-"))
			}
			assert.Contains(t, anchors, m[2], m[0])
		}
	})
}

func TestReadmeListsEveryPage(t *testing.T) {
	readme := read(t, root+"/README.md")
	eachPage(t, func(t *testing.T, path, _ string) {
		if name := filepath.Base(path); name != "README.md" {
			assert.Contains(t, readme, name+")")
		}
	})
}
