package cli

import "github.com/spf13/cobra"

func (a *app) netCommands() []*cobra.Command { return nil }
