package engine

import "unsafe"

// Usage returns how many values and pages the section holds, and the bytes of
// memory behind them. Checkpoints are not counted.
func (s *Section) Usage() (values, pages int, bytes int64) {
	size := int64(s.Type.size)
	if st := s.Stream; st != nil {
		timers := st.Timers.Len()
		return st.Published + timers, 0, int64(st.Log.cap)*size + int64(timers)*(size+int64(unsafe.Sizeof(timer{})))
	}
	for n := range ones(s.Store.occupied) {
		p := s.Store.Pages[n]
		pages++
		bytes += int64(unsafe.Sizeof(*p)) + int64(p.cap)*size
		for i := 0; i < p.N && !s.Type.plain; i++ {
			s.Type.Regions(s.Type.At(p.Data, i), func(_, size uintptr, _ string) { bytes += int64(size) })
		}
	}
	return s.Store.Len, pages, bytes
}

// Bytes returns the memory that the allocator holds.
func (a *allocator) Bytes() int64 {
	return 4*int64(cap(a.gens)) + int64(len(a.blocks))*int64(unsafe.Sizeof(block{}))
}
