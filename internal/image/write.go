package image

import (
	"fmt"
	"io"
	"unsafe"

	"github.com/klauspost/compress/zstd"

	"example.com/reprise/internal/codec"
	"example.com/reprise/internal/engine"
)

const (
	maxValues = 1<<31 - 1 // bytes of one page, one log or one timer's event
	maxParams = 64 << 20
	maxSchema = 32 << 20
)

type writer struct {
	*frameWriter
	head    []byte
	scratch []byte
}

// Write writes the image as a snapshot. It needs no buffer around dst.
func (im *Image) Write(dst io.Writer, compress bool) error {
	hash := im.Hash
	if im.view.World != nil {
		hash = im.view.Hash()
	}
	gens, err := engine.TypeOf[uint32]()
	if err != nil {
		return err
	}
	w := writer{frameWriter: newFrameWriter(dst, compress)}
	w.header(&im.Header, hash)
	w.flush()
	if compress && w.err == nil {
		w.zstd, w.err = zstd.NewWriter(nil, zstd.WithEncoderConcurrency(1), zstd.WithEncoderLevel(zstd.SpeedFastest),
			zstd.WithEncoderCRC(false), zstd.WithWindowSize(maxFrame))
	}
	for _, b := range im.Blocks {
		w.head = le.AppendUint64(b.Alive.Append(w.head[:0]), b.Kind)
		w.write(w.head)
		w.write(gens.Bytes(&w.scratch, unsafe.Pointer(b.Gens), engine.PageSize))
	}
	for _, s := range im.Sections {
		for i := range s.Pages {
			w.head = s.Pages[i].Mask.Append(le.AppendUint32(w.head[:0], s.Pages[i].Number))
			w.write(w.head)
			w.values(s, &s.Pages[i].Values)
		}
		if !s.IsStore() {
			w.stream(s)
		}
	}
	w.flush()
	return w.err
}

func (w *writer) header(h *Header, hash engine.Hash) {
	w.name(h.Name)
	w.u32(h.Version)
	w.u32(h.Rate)
	w.u64(h.Tick)
	w.u64(h.Seed)
	w.write(hash[:])
	w.name(h.After)
	w.schema(h.ParamsSchema)
	w.blob("the parameters", h.Params, maxParams)
	w.u32(h.Entities)
	w.u32(h.BlockCount)
	w.u32(len(h.Sections))
	for _, s := range h.Sections {
		w.u32(int(s.Class))
		w.name(s.Name)
		w.schema(s.Schema)
		w.u32(s.Len)
		w.u32(s.PageCount)
		w.u32(s.TimerCount)
	}
}

func (w *writer) stream(s *Section) {
	st := &s.Stream
	w.u32(st.Fresh)
	w.u64(st.Serial)
	w.u32(len(st.Unread))
	for _, u := range st.Unread {
		w.name(u.System)
		w.u32(u.Count)
	}
	w.values(s, &st.Log)
	for i := range st.Timers {
		w.u64(st.Timers[i].Due)
		w.u64(st.Timers[i].Serial)
		w.values(s, &st.Timers[i].Event)
	}
}

func (w *writer) u32(n int) {
	w.head = le.AppendUint32(w.head[:0], uint32(n))
	w.write(w.head)
}

func (w *writer) u64(n uint64) {
	w.head = le.AppendUint64(w.head[:0], n)
	w.write(w.head)
}

func (w *writer) name(s string) { w.blob("a name", []byte(s), engine.MaxName) }

func (w *writer) values(s *Section, v *Values) {
	if w.err == nil {
		w.blob(s, v.Bytes(&w.scratch), maxValues)
	}
}

func (w *writer) schema(s *codec.Schema) {
	var b []byte
	if s != nil && w.err == nil {
		b, w.err = s.AppendBinary(nil)
	}
	w.blob("a schema", b, maxSchema)
}

// blob refuses what a reader would, so that a good file is not replaced by one
// that cannot be loaded.
func (w *writer) blob(what any, b []byte, limit int) {
	if len(b) > limit && w.err == nil {
		w.err = fmt.Errorf("%v: %d bytes in one piece; the limit is %d", what, len(b), limit)
	}
	w.u32(len(b))
	w.write(b)
}
