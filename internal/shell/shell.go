// Package shell writes commands that a user can paste into a POSIX shell.
package shell

import (
	"slices"
	"strings"
)

// Quote returns word as a shell reads it back: bare if that is safe, and else
// in single quotes.
func Quote(word string) string {
	// zsh expands a leading equals sign to the path of a program.
	if word != "" && word[0] != '=' && !strings.ContainsFunc(word, special) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

// Join returns the command line whose program and arguments are words.
func Join(words ...string) string {
	quoted := slices.Clone(words)
	for i, word := range words {
		quoted[i] = Quote(word)
		// Left bare, this program would be read as an assignment or a job.
		if i == 0 && quoted[i] == word && strings.ContainsAny(word, "=%") {
			quoted[i] = "'" + word + "'"
		}
	}
	return strings.Join(quoted, " ")
}

func special(r rune) bool {
	alphanumeric := r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z' || r >= '0' && r <= '9'
	return !alphanumeric && !strings.ContainsRune("_-+=.,/:@%", r)
}
