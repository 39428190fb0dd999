package outside

import "time"

func stopwatch() time.Time { return time.Now() }
