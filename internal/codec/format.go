package codec

import "fmt"

func (s *Schema) keyStep(key []byte) string { return fmt.Sprintf("[%x]", key) }
