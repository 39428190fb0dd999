package sim

import (
	"fmt"
	"io"
	"reflect"

	"example.com/reprise/internal/image"
	"example.com/reprise/schedule"
)

// Read returns an instance in the state of the snapshot at the start of src, with
// its parameters and seed, and reads no further. Package image tells a snapshot by
// its first bytes (Is), and reads the header alone (NewReader).
func (d *Definition) Read(src io.Reader, opts schedule.Options) (*Instance, error) {
	r, err := image.NewReader(src)
	if err != nil {
		return nil, err
	}
	return d.resume(r, opts)
}

// Load is Read for a file that holds one snapshot and nothing else.
func (d *Definition) Load(path string, opts schedule.Options) (in *Instance, err error) {
	err = image.Open(path, func(r *image.Reader) (err error) {
		in, err = d.resume(r, opts)
		return err
	})
	return in, err
}

func (d *Definition) resume(r *image.Reader, opts schedule.Options) (*Instance, error) {
	if err := r.Admit(d.Name, d.Version, d.Rate); err != nil {
		return nil, err
	}
	params, err := d.SavedParams(&r.Header)
	if err != nil {
		return nil, err
	}
	in, err := d.Empty(params, r.Seed, opts)
	if err != nil {
		return nil, err
	}
	if err := r.Load(in.Core, d.Migrations); err != nil {
		in.Close()
		return nil, err
	}
	return in, nil
}

// SavedParams returns a pointer to a snapshot's parameters, migrated. Those that
// it lacks have their defaults.
func (d *Definition) SavedParams(h *image.Header) (any, error) {
	steps, err := image.Steps(d.Migrations, h.Version, d.Version)
	if err != nil {
		return nil, err
	}
	params := d.NewParams()
	p := reflect.ValueOf(params).UnsafePointer()
	encoded, err := h.MigrateParams(steps, d.Params.Schema, d.Params.Append(nil, p, 1))
	if err != nil {
		return nil, err
	}
	if _, err := d.Params.Decode(encoded, p, 1); err != nil {
		return nil, fmt.Errorf("parameters: %w", err)
	}
	return params, nil
}

// Load replaces the instance's state with the snapshot at the start of src, which
// must have the same parameters, and reads no further. After an error the instance
// is as it was.
func (in *Instance) Load(src io.Reader) error {
	r, err := image.NewReader(src)
	if err != nil {
		return err
	}
	return r.Load(in.Core, in.Def.Migrations)
}
