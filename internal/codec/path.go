package codec

import (
	"errors"
	"fmt"
	"io"
	"strconv"
)

// join puts two paths end to end.
func join(head, tail string) string {
	if head == "" || tail == "" || tail[0] == '[' {
		return head + tail
	}
	return head + "." + tail
}

func index(i int) string { return "[" + strconv.Itoa(i) + "]" }

// subject names what lies at path, for a message.
func subject(path string) string {
	if path == "" {
		return "the value"
	}
	return "field " + path
}

// A pathError gathers its path while the walk unwinds, so that a walk that succeeds builds none.
type pathError struct {
	path string
	err  error
}

func (e *pathError) Error() string { return subject(e.path) + ": " + e.err.Error() }
func (e *pathError) Unwrap() error { return e.err }

// within notes that err arose inside the field or element called step.
func within(step string, err error) error {
	const keep = 200
	var e *pathError
	if !errors.As(err, &e) {
		return &pathError{step, err}
	}
	if len(e.path) < keep {
		if e.path = join(step, e.path); len(e.path) >= keep {
			e.path = "…" + e.path
		}
	}
	return e
}

// inValue notes that err arose in value i of n.
func inValue(i, n int, err error) error {
	if n == 1 {
		return err
	}
	return fmt.Errorf("value %d: %w", i, err)
}

func errShort() error { return fmt.Errorf("the data ends inside a value: %w", io.ErrUnexpectedEOF) }
func errDepth() error { return fmt.Errorf("the value nests more than %d deep", MaxDepth) }
func errNesting() error {
	return fmt.Errorf("the type nests more than %d deep; flatten it", MaxNesting)
}
