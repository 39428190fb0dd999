//reprise:deterministic
package motion

func advance(x, v, dt float64) float64 { return x + v*dt } // want `may fuse`
