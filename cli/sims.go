package cli

import (
	"fmt"
	"io"
	"os"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"example.com/reprise/internal/config"
	"example.com/reprise/internal/sim"
	"example.com/reprise/schedule"
)

// pick returns the simulation that the optional SIM argument names.
func (a *app) pick(args []string) (*sim.Definition, error) {
	switch {
	case len(args) > 0:
		return a.find(args[0])
	case len(a.defs) == 1:
		return a.defs[0], nil
	}
	return nil, fmt.Errorf("name a simulation: %s", a.simNames())
}

func (a *app) find(name string) (*sim.Definition, error) {
	for _, def := range a.defs {
		if def.Name == name {
			return def, nil
		}
	}
	return nil, fmt.Errorf("no simulation is named %q; this program has: %s", name, a.simNames())
}

func (a *app) simNames() string {
	var names []string
	for _, def := range a.defs {
		names = append(names, def.Name)
	}
	return strings.Join(names, ", ")
}

func (a *app) simList() string {
	var b strings.Builder
	b.WriteString("Simulations:\n")
	table := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	for _, def := range a.defs {
		fmt.Fprintf(table, "  %s\t%s\n", def.Name, def.Summary)
	}
	table.Flush()
	return b.String()
}

// paramFlags are the flags that choose a simulation's parameters.
type paramFlags struct {
	config string
	set    []string
}

func (f *paramFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&f.config, "config", "", "read parameters from a TOML `file`")
	cmd.Flags().StringArrayVar(&f.set, "set", nil, "set one parameter, as `key=value`, after --config; may be repeated")
}

// resolve returns a pointer to the defaults with the flags applied.
func (f *paramFlags) resolve(def *sim.Definition) (any, error) {
	if err := config.Check(def.Params.Go); err != nil {
		return nil, fmt.Errorf("%s: %w", def.Name, err)
	}
	params := def.NewParams()
	if f.config != "" {
		file, err := os.Open(f.config)
		if err != nil {
			return nil, fmt.Errorf("--config: %w", err)
		}
		defer file.Close()
		data, err := io.ReadAll(io.LimitReader(file, config.MaxSize+1))
		if err != nil {
			return nil, fmt.Errorf("--config: %w", err)
		}
		if err := config.Load(params, f.config, data); err != nil {
			return nil, err
		}
	}
	for _, assignment := range f.set {
		if err := config.Set(params, assignment); err != nil {
			return nil, fmt.Errorf("--set: %w", err)
		}
	}
	return params, nil
}

// instance makes a new world with those parameters.
func (f *paramFlags) instance(def *sim.Definition, seed uint64, opts schedule.Options) (*sim.Instance, error) {
	params, err := f.resolve(def)
	if err != nil {
		return nil, err
	}
	return def.New(params, seed, opts)
}

func (a *app) paramsCommand() *cobra.Command {
	var flags paramFlags
	cmd := &cobra.Command{
		Use:   "params SIM",
		Short: "List a simulation's parameters and their values",
		Args:  cobra.MaximumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			def, err := a.pick(args)
			if err != nil {
				return err
			}
			params, err := flags.resolve(def)
			if err != nil {
				return err
			}
			list := config.List(params)
			if len(list) == 0 {
				fmt.Fprintf(a.stderr, "%s has no parameters\n", def.Name)
			}
			for _, p := range list {
				about := p.Type
				if p.Help != "" {
					about += ": " + p.Help
				}
				fmt.Fprintf(a.stdout, "%s=%s\n    %s\n", p.Key, p.Value, about)
			}
			return nil
		},
	}
	flags.add(cmd)
	return cmd
}
