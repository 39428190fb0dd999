//reprise:deterministic
package outside

import (
	crand "crypto/rand"
	"fmt"
	"hash/maphash"
	oldrand "math/rand"
	"math/rand/v2"
	"os"
	"reflect"
	"runtime"
	"sync"
	"time"
	"unsafe"
)

func loud(p *int, ch chan int, wg *sync.WaitGroup) {
	_ = time.Now()                   // want `time.Now depends on the wall clock; use the tick's time`
	time.Sleep(1)                    // want `wall clock`
	_ = rand.IntN(6)                 // want `rand.IntN uses the global generator`
	_ = rand.N(time.Second)          // want `global generator`
	_ = oldrand.Float64()            // want `global generator`
	_ = crand.Text()                 // want `differs on every run`
	_ = maphash.MakeSeed()           // want `differs in every process`
	_ = os.Getenv("HOME")            // want `os.Getenv depends on the environment`
	_, _ = os.ReadFile("level")      // want `files`
	_ = os.Args                      // want `os.Args comes from outside`
	_ = runtime.NumCPU()             // want `depends on the machine`
	_ = uintptr(unsafe.Pointer(p))   // want `conversion of a pointer to a number`
	_ = reflect.ValueOf(p).Pointer() // want `makes a number of a pointer`
	_ = fmt.Sprintf("%d %p", 1, p)   // want `%p makes text of a pointer`
	go quiet(p)                      // want `go statement`
	wg.Go(func() {})                 // want `starts a goroutine`
	select {                         // want `select statement`
	case <-ch:
	default:
	}
}

func quiet(p *int) error {
	r := rand.New(rand.NewPCG(1, 2))
	_ = r.IntN(6) + oldrand.New(oldrand.NewSource(1)).Intn(6)
	_ = (3 * time.Second).Milliseconds()
	_ = uintptr(unsafe.Pointer(p)) - uintptr(unsafe.Pointer(p))
	_ = unsafe.Pointer(uintptr(unsafe.Pointer(p)) + 0)
	fmt.Fprintln(os.Stderr, fmt.Sprintf("%d hp, 5%%p", *p), runtime.GOARCH)
	return fmt.Errorf("unit %d: %w", *p, os.ErrNotExist)
}

func allowed() {
	_ = time.Now() //reprise:allow only logged
	_ = time.Now() // want `wall clock`

	//reprise:allow only logged
	_ = time.Now()
	_ = time.Now() // want `wall clock`

	_ = time.Now() //reprise:allow // want `needs a reason` `wall clock`

	//reprise:alow a typo // want `unknown directive //reprise:alow`
}
