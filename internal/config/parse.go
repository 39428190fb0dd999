package config

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2/unstable"
)

// go-toml's decoder forgets lines and rounds numbers, and both are needed here.
// So its parser's expressions are gathered into a tree that keeps them.

// bare is the kind of an unquoted argument, which the field's type gives a meaning.
const bare = unstable.Invalid

// node is a TOML value.
type node struct {
	kind    unstable.Kind // Table, Array, ArrayTable, bare or that of a scalar
	key     string        // as written, if the node is in a table
	line    int
	text    string           // a scalar's literal, or a string's content
	items   []*node          // of a list or a table, in the order written
	byKey   map[string]*node // a table's items by folded key
	defined bool             // a table that has had its header, or cannot have one
	inline  bool             // a table that cannot be added to
}

type parser struct {
	unstable.Parser
	lineEnds []int
}

func parse(text []byte) (*node, error) {
	p := new(parser)
	for i, c := range text {
		if c == '\n' {
			p.lineEnds = append(p.lineEnds, i)
		}
	}
	p.Reset(text)
	root := &node{kind: unstable.Table, line: 1}
	table := root
	for p.NextExpression() {
		var err error
		if e := p.Expression(); e.Kind == unstable.KeyValue {
			err = p.assign(table, e, 0)
		} else {
			table, err = p.open(root, e)
		}
		if err != nil {
			return nil, err
		}
	}
	if bad, ok := errors.AsType[*unstable.ParserError](p.Error()); ok {
		// The highlight is a part of text, so its capacity tells where it starts.
		offset := max(0, min(cap(text)-cap(bad.Highlight), len(text)-1))
		start := bytes.LastIndexByte(text[:offset], '\n') + 1
		line, _, _ := bytes.Cut(text[start:], []byte("\n"))
		reason := bad.Message
		// The parser names the first byte of a character, which hides a no-break space or a curly quote.
		if r, size := utf8.DecodeRune(text[offset:]); size > 1 {
			reason = fmt.Sprintf("%#U may stand only inside plain quotes; retype it", r)
		}
		return nil, errorAt(p.lineAt(offset), "%s is not valid TOML: %s", excerpt(string(bytes.TrimSpace(line))), reason)
	}
	return root, p.Error()
}

func (p *parser) lineAt(offset int) int {
	before, _ := slices.BinarySearch(p.lineEnds, offset)
	return before + 1
}

// walk follows the dotted key of e down from table, making tables on the way.
// It returns the last of them, and a new node for the last part of the key.
func (p *parser) walk(table *node, e *unstable.Node) (parent, leaf *node, err error) {
	depth := 0
	for parts := e.Key(); parts.Next(); depth++ {
		if leaf != nil {
			leaf.kind, leaf.defined = unstable.Table, e.Kind == unstable.KeyValue
			switch next := table.child(leaf); {
			case next.kind == unstable.ArrayTable && e.Kind != unstable.KeyValue:
				table = next.items[len(next.items)-1]
			case next.kind == unstable.Table && !next.inline:
				table = next
			default:
				return nil, nil, twice(leaf, next)
			}
		}
		leaf = &node{key: string(parts.Node().Data), line: p.lineAt(int(parts.Node().Raw.Offset))}
		if depth == maxDepth {
			return nil, nil, tooDeep(leaf)
		}
	}
	return table, leaf, nil
}

// child returns the table's item with the key of fresh, after adding fresh if there is none.
func (n *node) child(fresh *node) *node {
	key := fold(fresh.key)
	if old := n.byKey[key]; old != nil {
		return old
	}
	if n.byKey == nil {
		n.byKey = map[string]*node{}
	}
	n.byKey[key], n.items = fresh, append(n.items, fresh)
	return fresh
}

// open returns the table that a [header] or [[header]] starts.
func (p *parser) open(root *node, e *unstable.Node) (*node, error) {
	parent, leaf, err := p.walk(root, e)
	if err != nil {
		return nil, err
	}
	leaf.kind = e.Kind
	n := parent.child(leaf)
	if n.kind != e.Kind || n.defined {
		return nil, twice(leaf, n)
	}
	if n.kind == unstable.ArrayTable {
		table := &node{kind: unstable.Table, line: leaf.line}
		n.items = append(n.items, table)
		return table, nil
	}
	n.defined = true
	return n, nil
}

func (p *parser) assign(table *node, e *unstable.Node, depth int) error {
	parent, leaf, err := p.walk(table, e)
	if err != nil {
		return err
	}
	if old := parent.child(leaf); old != leaf {
		return twice(leaf, old)
	}
	return p.fill(leaf, e.Value(), depth)
}

func (p *parser) fill(n *node, value *unstable.Node, depth int) error {
	if depth == maxDepth {
		return tooDeep(n)
	}
	n.kind, n.text = value.Kind, string(value.Data)
	if value.Raw.Length > 0 {
		n.line = p.lineAt(int(value.Raw.Offset))
	}
	if value.Kind == unstable.InlineTable {
		n.kind, n.defined, n.inline = unstable.Table, true, true
	}
	for children := value.Children(); children.Next(); {
		var err error
		if n.inline {
			err = p.assign(n, children.Node(), depth+1)
		} else {
			item := &node{line: n.line}
			n.items = append(n.items, item)
			err = p.fill(item, children.Node(), depth+1)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func twice(again, first *node) error {
	if first.line == again.line {
		return errorAt(again.line, "key %s is given twice", excerpt(again.key))
	}
	return errorAt(again.line, "key %s is given twice, first on line %d", excerpt(again.key), first.line)
}

func tooDeep(n *node) error {
	return errorAt(n.line, "tables and lists are nested deeper than the limit of %d", maxDepth)
}

// parseArgument reads the value of an assignment to a field of class c.
func parseArgument(text string, c class) (*node, error) {
	trimmed := strings.TrimSpace(text)
	switch {
	case c == classList && !strings.HasPrefix(trimmed, "["):
		return parseValue("[" + trimmed + "]")
	case c == classList || c == classTable:
		return parseValue(trimmed)
	case c != classString && c != classText:
		text = trimmed
	}
	if content, ok := unquote(text); ok {
		text = content
	}
	return &node{kind: bare, text: text}, nil
}

func parseValue(text string) (*node, error) {
	root, err := parse([]byte("value = " + text))
	if err != nil {
		return nil, errors.New(strings.Replace(err.Error(), "value = ", "", 1))
	}
	if len(root.items) != 1 {
		return nil, fmt.Errorf("%s is more than one value", excerpt(text))
	}
	return root.items[0], nil
}

// unquote returns the content of text if all of it is one TOML string.
func unquote(text string) (string, bool) {
	if !strings.HasPrefix(text, `"`) && !strings.HasPrefix(text, "'") {
		return "", false
	}
	var p unstable.Parser
	p.Reset([]byte("v=" + text))
	if !p.NextExpression() {
		return "", false
	}
	value := p.Expression().Value()
	return string(value.Data), int(value.Raw.Length) == len(text)
}
