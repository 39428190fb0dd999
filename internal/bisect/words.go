package bisect

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
)

// A Command starts one build of a program.
type Command struct {
	Env  []string // NAME=value, added to this process's
	Args []string // the program first
}

// Parse splits a command line into words, with no shell. Single and double quotes
// group; a backslash escapes a space, a quote or itself, except in single quotes,
// and is otherwise kept, as in a Windows path. Nothing is expanded. Leading
// NAME=value words set the environment.
func Parse(line string) (Command, error) {
	var (
		c     Command
		word  []byte
		start = -1 // of the word under way
		quote byte
	)
	assignment := regexp.MustCompile(`^[A-Za-z_]\w*=`)
	for i := 0; i <= len(line); i++ {
		if i == len(line) && quote != 0 {
			return c, fmt.Errorf("a %c is never closed", quote)
		}
		if i == len(line) || quote == 0 && strings.IndexByte(" \t\r\n", line[i]) >= 0 {
			if start >= 0 && len(c.Args) == 0 && assignment.MatchString(line[start:i]) {
				c.Env = append(c.Env, string(word))
			} else if start >= 0 {
				c.Args = append(c.Args, string(word))
			}
			word, start = word[:0], -1
			continue
		}
		if start < 0 {
			start = i
		}
		switch b := line[i]; {
		case b == '\\' && quote != '\'' && i+1 < len(line) && strings.IndexByte(` "'\`, line[i+1]) >= 0:
			i++
			word = append(word, line[i])
		case quote != 0 && b == quote:
			quote = 0
		case quote == 0 && (b == '"' || b == '\''):
			quote = b
		default:
			word = append(word, b)
		}
	}
	if len(c.Args) == 0 {
		return c, errors.New("it names no program")
	}
	return c, nil
}
