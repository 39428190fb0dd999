package reprise

import (
	"fmt"
	"io"

	"example.com/reprise/internal/sim"
)

// Load returns an instance in the state that a snapshot file holds, with the
// parameters and seed that it was saved with. The instance is declared, and not
// populated. A snapshot of an earlier version goes through d.Migrations; one of a
// later version or of another definition is an error.
func (d *Definition[P, I]) Load(path string, opts Options) (*Instance[I], error) {
	return d.resume(func(def *sim.Definition) (*sim.Instance, error) { return def.Load(path, opts) })
}

// Read is Load for the snapshot at the start of src. It reads no further.
func (d *Definition[P, I]) Read(src io.Reader, opts Options) (*Instance[I], error) {
	return d.resume(func(def *sim.Definition) (*sim.Instance, error) { return def.Read(src, opts) })
}

func (d *Definition[P, I]) resume(load func(*sim.Definition) (*sim.Instance, error)) (*Instance[I], error) {
	def, err := d.definition()
	if err != nil {
		return nil, err
	}
	in, err := load(def)
	if err != nil {
		return nil, fmt.Errorf("reprise: loading: %w", err)
	}
	return in.Public.(*Instance[I]), nil
}
