package snapshot

import "example.com/reprise/internal/codec"

const (
	maxText = 4 << 10
	maxJSON = 256 << 20
)

// A Value is a component, a resource, an event or the parameters, without its Go type.
type Value struct {
	schema  *codec.Schema
	encoded []byte
}

// String returns one line that is safe to print, such as
// `{Name: "Ada", Target: 12v3}`. It is cut at 4 KB.
func (v Value) String() string {
	if v.schema == nil {
		return "{}"
	}
	text, err := v.schema.Format(v.encoded, maxText)
	if err != nil {
		return err.Error()
	}
	return text
}

// MarshalJSON returns up to 256 MB of JSON. A struct is an object, and a map an
// array of {"key", "value"} objects. Entities, durations, NaN and the infinities
// are strings.
func (v Value) MarshalJSON() ([]byte, error) {
	if v.schema == nil {
		return []byte("{}"), nil
	}
	return v.schema.AppendJSON(nil, v.encoded, maxJSON)
}
