//go:build !amd64 || purego

package codec

import (
	"unsafe"

	"github.com/zeebo/xxh3"
)

type vectorTables struct{}

func bestTuning() tuning { return pureGo }

func (l *layout) buildTables()                          {}
func (l *layout) hasNaN(p unsafe.Pointer, n int) bool   { return l.hasNaNGo(p, n) }
func (l *layout) hasBadBool(enc []byte) bool            { return l.hasBadBoolGo(enc) }
func (l *layout) pack(enc, mem unsafe.Pointer, n int)   { l.packGo(enc, mem, 0, n) }
func (l *layout) unpack(mem, enc unsafe.Pointer, n int) { l.unpackGo(mem, enc, 0, n) }

func (l *layout) fusedSum(unsafe.Pointer, int) (sum xxh3.Uint128, suspect, ok bool) { return }
