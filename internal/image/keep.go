package image

import (
	"bytes"
	"fmt"

	"example.com/reprise/internal/codec"
	"example.com/reprise/internal/engine"
)

// Image reads the body into memory.
func (r *Reader) Image() (*Image, error) {
	im := &Image{Header: r.Header}
	if err := r.body((*keeper)(im)); err != nil {
		return nil, err
	}
	return im, nil
}

// A keeper is the sink that fills an image.
type keeper Image

func (k *keeper) block(alive *engine.Mask, kind uint64, gens []byte) error {
	b := Block{new(*alive), kind, new([engine.PageSize]uint32)}
	for i := range b.Gens {
		b.Gens[i] = le.Uint32(gens[4*i:])
	}
	k.Blocks = append(k.Blocks, b)
	return nil
}

func (k *keeper) page(s *Section, n uint32, mask *engine.Mask, values []byte) error {
	v, err := keep(s.Schema, values, mask.Count())
	s.Pages = append(s.Pages, Page{Number: n, Mask: new(*mask), Values: v})
	return err
}

func (k *keeper) events(s *Section, st Stream, log []byte) (err error) {
	st.Log, err = keep(s.Schema, log, s.Len)
	s.Stream = st
	return err
}

func (k *keeper) timer(s *Section, id engine.TimerID, event []byte) error {
	v, err := keep(s.Schema, event, 1)
	s.Stream.Timers = append(s.Stream.Timers, Timer{id, v})
	return err
}

func keep(s *codec.Schema, b []byte, n int) (Values, error) {
	if err := checkValues(s, b, n); err != nil {
		return Values{}, fmt.Errorf("the snapshot is damaged: %w", err)
	}
	v := Values{N: n, encoded: bytes.Clone(b)}
	if _, fixed := s.FixedSize(); !fixed && n > 1 {
		v.ends = make([]uint32, n)
		rest := b
		for i := range v.ends {
			rest, _ = s.Skip(rest, 1) // checked above
			v.ends[i] = uint32(len(b) - len(rest))
		}
	}
	return v, nil
}
