package shell_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/reprise/internal/shell"
)

func TestQuote(t *testing.T) {
	for word, want := range map[string]string{
		"./sim":      "./sim",
		"rate=0.5":   "rate=0.5",
		"":           "''",
		"two words":  "'two words'",
		"it's":       `'it'\''s'`,
		"$HOME":      "'$HOME'",
		"a[1].b=2":   "'a[1].b=2'",
		"~":          "'~'",
		"=sim":       "'=sim'",
		"one\ntwo":   "'one\ntwo'",
		"größe;`id`": "'größe;`id`'",
	} {
		assert.Equal(t, want, shell.Quote(word))
	}
}

func TestJoin(t *testing.T) {
	assert.Equal(t, "sim run --set 'name=a b' --set n=1", shell.Join("sim", "run", "--set", "name=a b", "--set", "n=1"))
	assert.Equal(t, "'a=b' run", shell.Join("a=b", "run"))
	assert.Empty(t, shell.Join())
}
