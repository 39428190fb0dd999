package viewer

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"

	"example.com/reprise/internal/codec"
	"example.com/reprise/internal/engine"
	"example.com/reprise/internal/sim"
)

// The limits of what is shown of one value.
const (
	maxFields      = 200
	maxValueText   = 1000 // bytes per field
	maxDifferences = 8    // inside one list or collection
)

// A group is one component, resource or input, as text. The page does no
// arithmetic on values, so every digit survives.
type group struct {
	Name   string   `json:"name"`
	Change string   `json:"change"` // "added", "removed", "changed" or nothing
	By     []string `json:"by"`
	Fields []field  `json:"fields"`
}

type field struct {
	Path   string `json:"path"`
	Value  string `json:"value"`
	Before string `json:"before"` // empty unless this tick changed it
	Link   bool   `json:"link"`   // Value is an entity
}

type entity struct {
	ID         string  `json:"id"`
	Status     string  `json:"status"` // "alive", "spawned", "despawned" or "absent"
	By         string  `json:"by"`
	Components []group `json:"components"`
}

// parseEntity reads "12v3", or "12" for whichever entity has that index in w. If
// there is none, or no text, the generation is 0.
func parseEntity(text string, w *engine.World) (engine.ID, error) {
	if text == "" {
		return engine.ID{}, nil
	}
	indexText, genText, hasGen := strings.Cut(text, "v")
	index, err := strconv.ParseUint(indexText, 10, 32)
	var gen uint64
	if err == nil && hasGen {
		gen, err = strconv.ParseUint(genText, 10, 32)
	}
	if err != nil {
		return engine.ID{}, fmt.Errorf("%q is not an entity; write its index, as in 12, or its ID, as in 12v3", cut(text, 40))
	}
	id := engine.ID{Index: uint32(index), Gen: uint32(gen)}
	if !hasGen && index/engine.PageSize < uint64(w.PageCount()) && w.Alive(w.At(id.Index)) {
		id = w.At(id.Index)
	}
	if id.Gen == 0 {
		return engine.ID{}, fmt.Errorf("no living entity is %s", cut(text, 40))
	}
	return id, nil
}

func (tr *trace) entity() *entity {
	if tr.watch.Gen == 0 {
		return nil
	}
	e := &entity{ID: tr.watch.String(), Status: "absent", By: tr.lifeBy, Components: tr.groups(engine.Component)}
	switch {
	case tr.alive && tr.wasAlive:
		e.Status = "alive"
	case tr.alive:
		e.Status = "spawned"
	case tr.lifeBy != "":
		e.Status = "despawned"
	}
	return e
}

func (tr *trace) groups(class engine.Class) (groups []group) {
	for _, c := range tr.cells {
		if c.section.Class != class || c.before == nil && c.after == nil && !c.tooLarge {
			continue
		}
		g := group{Name: c.section.Name, By: c.by}
		switch schema := c.section.Type.Schema; {
		case c.tooLarge:
			g.Fields = []field{{Value: "over 1 MiB: not shown"}}
		case c.before == nil:
			g.Change = "added"
			g.add("", schema, c.after, c.after)
		case c.after == nil:
			g.Change = "removed"
			g.add("", schema, c.before, c.before)
		default:
			if !bytes.Equal(c.before, c.after) {
				g.Change = "changed"
			}
			g.add("", schema, c.before, c.after)
		}
		groups = append(groups, g)
	}
	return groups
}

func (tr *trace) inputGroups(def *sim.Definition) (groups []group) {
	for _, input := range tr.inputs {
		g := group{Name: fmt.Sprintf("player %d", input.Player)}
		if input.Left {
			g.Change = "removed"
		} else if input.Joined {
			g.Change = "added"
		}
		g.add("", def.Input.Schema, input.Value, input.Value)
		groups = append(groups, g)
	}
	return groups
}

// add lists a value field by field. Both encodings have come from the codec or
// been through it, so it finds no fault with them.
func (g *group) add(path string, s *codec.Schema, before, after []byte) {
	if s.Kind == codec.Struct {
		for _, f := range s.Fields {
			var a, b []byte
			a, before, _ = f.Schema.Split(before)
			b, after, _ = f.Schema.Split(after)
			g.add(strings.TrimPrefix(path+"."+f.Name, "."), f.Schema, a, b)
		}
		return
	}
	if len(g.Fields) > maxFields {
		return
	}
	f := field{Path: path}
	f.Value, _ = s.Format(after, maxValueText)
	f.Link = s.Kind == codec.Entity && f.Value != engine.ID{}.String()
	differences, total, _ := s.Diff(before, after, maxDifferences)
	if total == 1 && differences[0].Path == "" {
		f.Before, differences, total = differences[0].A, nil, 0
	}
	g.append(f)
	for _, d := range differences {
		if !strings.HasPrefix(d.Path, "[") && d.Path != "" {
			d.Path = "." + d.Path
		}
		g.append(field{Path: path + d.Path, Value: d.B, Before: d.A})
	}
	if more := total - len(differences); more > 0 {
		g.append(field{Path: "…", Value: fmt.Sprintf("%d more changes", more)})
	}
}

func (g *group) append(f field) {
	if len(g.Fields) == maxFields {
		f = field{Path: "…", Value: "more fields"}
	}
	if len(g.Fields) <= maxFields {
		g.Fields = append(g.Fields, f)
	}
}
