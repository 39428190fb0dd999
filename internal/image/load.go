package image

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"example.com/reprise/internal/codec"
	"example.com/reprise/internal/engine"
)

// Admit says why a simulation cannot resume from the snapshot, as far as the
// header tells.
func (h *Header) Admit(name string, version, rate int) error {
	switch {
	case h.Name != name:
		return fmt.Errorf("the snapshot is of simulation %q, not %q", h.Name, name)
	case h.Version > version:
		return fmt.Errorf("the snapshot is of version %d of %q, and this is version %d; use a newer build", h.Version, name, version)
	case h.Version == version && h.Rate != rate && h.Rate != 0 && rate != 0:
		return fmt.Errorf("the snapshot has %d ticks per second, and this build has %d; if that is meant, raise the definition's Version", h.Rate, rate)
	case h.After != "":
		return fmt.Errorf("the snapshot was written part-way through tick %d, after system %q; it can be inspected and compared, but not loaded", h.Tick, h.After)
	}
	return nil
}

// Load reads the body into w, which must have the snapshot's parameters. After
// an error w is as it was.
func (r *Reader) Load(w *engine.World, migrations []Migration) error {
	if err := w.Quiet(); err != nil {
		return err
	}
	if w.After != "" {
		return fmt.Errorf("tick %d is under way; call this between ticks", w.Tick)
	}
	if err := r.Admit(w.Meta.Name, w.Meta.Version, w.Meta.Rate); err != nil {
		return err
	}
	steps, err := Steps(migrations, r.Version, w.Meta.Version)
	if err != nil {
		return err
	}
	l := &loader{steps: steps, routes: map[*Section]*route{}}
	if err := l.plan(&r.Header, w); err != nil {
		return err
	}
	l.Loader = engine.NewLoader(w, r.Tick, r.Seed)
	defer l.Close()
	if err := r.body(l); err != nil {
		return err
	}
	hash, err := l.Finish()
	if err != nil {
		return err
	}
	if !l.migrated && hash != r.Hash {
		return fmt.Errorf("the snapshot's content has the hash %x, and its header says %x; a value may have been written through a pointer that was kept too long, which checked mode finds", hash, r.Hash)
	}
	l.Commit()
	return nil
}

// A loader is the sink that fills an engine.Loader.
type loader struct {
	*engine.Loader
	steps    []Step
	routes   map[*Section]*route
	migrated bool // the state differs from the saved one in a way that the hash sees
}

// A route takes a saved section to the world's.
type route struct {
	to      *engine.Section // nil if the values go nowhere
	dropped bool
	pipeline
}

func (l *loader) plan(h *Header, w *engine.World) error {
	params, err := h.MigrateParams(l.steps, w.Meta.ParamsSchema, w.Meta.Params)
	if err != nil {
		return err
	}
	if !bytes.Equal(params, w.Meta.Params) {
		first, _, err := w.Meta.ParamsSchema.Diff(params, w.Meta.Params, 1)
		if err != nil {
			return err
		}
		d := first[0]
		return fmt.Errorf("parameter %s is %s in the snapshot and %s in the world; make a new instance from the snapshot instead", d.Path, d.A, d.B)
	}
	l.migrated = !bytes.Equal(params, h.Params)
	sources := map[*engine.Section]*Section{}
	for _, s := range h.Sections {
		rt, err := l.route(s, w)
		if err != nil {
			return fmt.Errorf("%v: %w", s, err)
		}
		if l.routes[s] = rt; rt.to == nil {
			continue
		}
		if other := sources[rt.to]; other != nil {
			return fmt.Errorf("%v and %v would both become %v; drop one in a migration", other, s, rt.to)
		}
		sources[rt.to] = s
	}
	for _, s := range w.Sections {
		l.migrated = l.migrated || s.Class == engine.Resource && sources[s] == nil
	}
	return nil
}

func (l *loader) route(s *Section, w *engine.World) (*route, error) {
	rt := &route{pipeline: pipeline{schema: s.Schema}}
	target := Target{targetOf(s.Class), s.Name}
	if s.Class == engine.Change {
		rt.schema, rt.prefix = changedValue(s.Schema), changePrefix
	}
	name, kept := rename(l.steps, target)
	if rt.dropped = !kept; kept {
		rt.to = w.Section(s.Class, name)
	}
	switch empty := s.Len == 0 && s.TimerCount == 0; {
	case empty && s.IsStore():
		rt.to = nil
		return rt, nil
	case rt.to == nil && kept && !empty && s.Class != engine.Change:
		return nil, fmt.Errorf("the snapshot holds %d of these, and the world has no %v; rename or drop it %w", int64(s.Len)+int64(s.TimerCount), Key{s.Class, name}, ErrMigrate)
	case rt.to == nil:
		l.migrated = l.migrated || !empty
		return rt, nil
	}
	l.migrated = l.migrated || name != s.Name
	if s.Len == 0 && s.TimerCount == 0 { // only the timers' serial carries over, whatever the type
		return rt, nil
	}
	want := rt.to.Type.Schema
	if s.Class == engine.Change {
		want = changedValue(want)
	}
	err := rt.build(l.steps, target, want)
	l.migrated = l.migrated || len(rt.stages) > 0
	return rt, err
}

func (l *loader) block(alive *engine.Mask, kind uint64, gens []byte) error {
	return l.Block(alive, kind, gens)
}

func (l *loader) page(s *Section, n uint32, mask *engine.Mask, values []byte) error {
	rt := l.routes[s]
	if rt.to == nil {
		return nil
	}
	values, at, err := rt.run(values, mask.Count())
	if err != nil && s.Class == engine.Component {
		slot := slices.Collect(mask.Slots())[at]
		return fmt.Errorf("entity %v: %w", l.At(n<<engine.PageBits|slot), err)
	} else if err != nil {
		return err
	}
	return l.Page(rt.to.Store, n, mask, values)
}

func (l *loader) events(s *Section, st Stream, log []byte) error {
	rt := l.routes[s]
	var readers []*engine.Reader
	if rt.to != nil {
		readers = rt.to.Stream.Readers
	}
	unread := make([]int, len(readers))
	for _, u := range st.Unread {
		name, kept := rename(l.steps, Target{System, u.System})
		l.migrated = l.migrated || !kept || name != u.System
		if !kept || rt.dropped {
			continue
		}
		switch i := slices.IndexFunc(readers, func(r *engine.Reader) bool { return r.Scope.Name == name }); {
		case i < 0:
			return fmt.Errorf("system %q had yet to read %d of these, and no system %q reads them now; rename or drop the system %w", u.System, u.Count, name, ErrMigrate)
		case unread[i] > 0:
			return fmt.Errorf("two systems with unread events would both become %q; drop one in a migration", name)
		default:
			unread[i] = u.Count
		}
	}
	if rt.to == nil {
		l.migrated = l.migrated || st.Serial > 0
		return nil
	}
	log, at, err := rt.run(log, s.Len)
	if err != nil {
		return fmt.Errorf("event %d: %w", at, err)
	}
	return l.Events(rt.to.Stream, log, s.Len, st.Fresh, unread, st.Serial)
}

func (l *loader) timer(s *Section, id engine.TimerID, event []byte) error {
	rt := l.routes[s]
	if rt.to == nil {
		return nil
	}
	event, _, err := rt.run(event, 1)
	if err != nil {
		return fmt.Errorf("timer due at tick %d: %w", id.Due, err)
	}
	return l.Timer(rt.to.Stream, id, event)
}

// MigrateParams returns the snapshot's parameters in the schema want. Fields
// that the snapshot lacks take their values from defaults.
func (h *Header) MigrateParams(steps []Step, want *codec.Schema, defaults []byte) ([]byte, error) {
	if _, kept := rename(steps, Target{Kind: Params}); !kept || len(h.Params) == 0 {
		return defaults, nil
	}
	if want == nil {
		return nil, errors.New("the snapshot has parameters, and the world has none")
	}
	p := pipeline{schema: h.ParamsSchema}
	if err := p.build(steps, Target{Kind: Params}, want); err != nil {
		return nil, fmt.Errorf("parameters: %w", err)
	}
	params, _, err := p.run(h.Params, 1)
	if err != nil {
		return nil, fmt.Errorf("parameters: %w", err)
	}
	return withDefaults(nil, p.schema, want, params, defaults), nil
}

// withDefaults appends value, with defaults in the fields that old lacks. Both
// are whole values of schema s.
func withDefaults(dst []byte, old, s *codec.Schema, value, defaults []byte) []byte {
	if s.Kind != codec.Struct || old.Kind != codec.Struct {
		return append(dst, value...)
	}
	for _, f := range s.Fields {
		var saved, fallback []byte
		saved, value, _ = f.Schema.Split(value)
		fallback, defaults, _ = f.Schema.Split(defaults)
		if i := fieldIndex(old, f.Name); i >= 0 {
			dst = withDefaults(dst, old.Fields[i].Schema, f.Schema, saved, fallback)
		} else {
			dst = append(dst, fallback...)
		}
	}
	return dst
}
