package inner

import "time"

func Stamp() int64 { return time.Now().Unix() }

func Logged() { _ = time.Now() } //reprise:allow only logged
