package ordered

import (
	"bytes"
	"fmt"
	"iter"
)

func formatMap[K, V any](all iter.Seq2[K, V]) string {
	b := []byte("map[")
	for k, v := range all {
		b = fmt.Appendf(b, "%v:%v ", k, v)
	}
	return string(bytes.TrimSuffix(b, []byte(" "))) + "]"
}

func formatSet[K any](all iter.Seq[K]) string {
	b := []byte("set[")
	for k := range all {
		b = fmt.Appendf(b, "%v ", k)
	}
	return string(bytes.TrimSuffix(b, []byte(" "))) + "]"
}
