//go:build js || wasip1

package cli

import "github.com/spf13/cobra"

// A wasm program cannot listen, so it is spared the size of the transports.
func (a *app) netCommands() []*cobra.Command { return nil }
