package batch

import (
	"encoding/hex"
	"fmt"

	"github.com/zeebo/xxh3"

	"example.com/reprise/internal/codec"
	"example.com/reprise/internal/sim"
	"example.com/reprise/schedule"
)

// An Identity is all that can be told of a definition without running it. It is
// the same on every target.
type Identity struct {
	Name     string `json:"name"`
	Version  int    `json:"version"`
	Defaults string `json:"defaults"` // a digest of the parameters' type and defaults
	Shape    string `json:"shape"`    // a digest of what is declared with those defaults
}

// Digest returns 32 hex digits that stand for data.
func Digest(data []byte) string {
	sum := xxh3.Hash128(data).Bytes()
	return hex.EncodeToString(sum[:])
}

// Identify declares def with its default parameters.
func Identify(def *sim.Definition) Identity {
	shape := appendSchema(fmt.Appendln(nil, def.Rate, def.Players), def.Input)
	// A definition may refuse its own defaults, to make users choose.
	if in, err := def.Empty(def.Defaults, 0, schedule.Options{Workers: 1}); err == nil {
		defer in.Close()
		for _, s := range in.Core.Sections {
			if shape = fmt.Appendln(shape, s); s.Type != nil {
				shape = appendSchema(shape, s.Type.Type)
			}
		}
		for _, t := range in.Schedule.Costs() {
			shape = fmt.Appendf(shape, "system %q\n", t.System)
		}
		for _, m := range in.Metrics {
			shape = fmt.Appendf(shape, "metric %q\n", m.Name)
		}
	}
	defaults := appendSchema(encode(def, def.Defaults), def.Params)
	return Identity{Name: def.Name, Version: def.Version, Defaults: Digest(defaults), Shape: Digest(shape)}
}

func appendSchema(dst []byte, t *codec.Type) []byte {
	dst, _ = t.Schema.AppendBinary(dst) // a compiled type's schema always has an encoding
	return dst
}

// Unlike says how id differs from want, or returns "" if it does not.
func (id Identity) Unlike(want Identity) string {
	switch {
	case id.Name != want.Name:
		return fmt.Sprintf("its simulation is %q, not %q", id.Name, want.Name)
	case id.Version != want.Version:
		return fmt.Sprintf("it has version %d of %q, not version %d", id.Version, id.Name, want.Version)
	case id.Defaults != want.Defaults:
		return fmt.Sprintf("its %q has other parameters or defaults", id.Name)
	case id.Shape != want.Shape:
		return fmt.Sprintf("its %q has other state, systems, metrics, input or rate", id.Name)
	}
	return ""
}
