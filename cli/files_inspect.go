package cli

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"strconv"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/wire"
	"example.com/reprise/snapshot"
)

type inspectFlags struct {
	json      bool
	entities  []string
	tick      uint64
	tickGiven bool
}

func (a *app) inspectCommand() *cobra.Command {
	var f inspectFlags
	cmd := &cobra.Command{
		Use:   "inspect FILE",
		Short: "Describe a snapshot, a replay or a trace",
		Long: "Checks and describes a file without the simulation's code. The state shown for a replay is that of its first\n" +
			"keyframe, or of the last one up to --tick; for a trace it is the state after the last system.",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			f.tickGiven = cmd.Flags().Changed("tick")
			return a.inspect(args[0], &f)
		},
	}
	flags := cmd.Flags()
	flags.BoolVar(&f.json, "json", false, "print JSON")
	flags.StringSliceVar(&f.entities, "entity", nil, "also print the components of these entities: `IDs` such as 12 or 12v3, or all")
	flags.Uint64Var(&f.tick, "tick", 0, "also print a replay's inputs and hash at this `tick`")
	return cmd
}

// A fileFacts is what inspect prints. Its JSON is a documented format.
type fileFacts struct {
	Kind    fileKind       `json:"kind"`
	Format  int            `json:"format"`
	Name    string         `json:"name"`
	Version int            `json:"version"`
	Rate    int            `json:"rate"`
	Seed    uint64         `json:"seed"`
	Params  snapshot.Value `json:"params"`
	Replay  *replayFacts   `json:"replay,omitempty"`
	Trace   *traceFacts    `json:"trace,omitempty"`

	Tick      uint64                    `json:"tick"`
	Hash      string                    `json:"hash"`
	Entities  int                       `json:"entities"`
	Parts     []partFacts               `json:"parts"`
	Resources map[string]snapshot.Value `json:"resources"`
	Selected  []entityFacts             `json:"selected,omitempty"`

	state *snapshot.File
}

type partFacts struct {
	Class  string `json:"class"`
	Name   string `json:"name"`
	Type   string `json:"type"`
	Len    int    `json:"len"`
	Timers int    `json:"timers"`
	Bytes  int64  `json:"bytes"`
}

type entityFacts struct {
	Entity     string                    `json:"entity"`
	Components map[string]snapshot.Value `json:"components"`
}

func (a *app) inspect(path string, f *inspectFlags) error {
	facts, err := readFacts(path, f)
	if err != nil {
		return err
	}
	entities, err := selectEntities(facts.state, f.entities)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(a.stdout)
	if f.json {
		err = facts.printJSON(out, entities)
	} else {
		facts.print(out, entities)
	}
	if err = errors.Join(err, out.Flush()); err == nil && facts.Replay != nil && facts.Replay.damage != "" {
		return fmt.Errorf("%s: %s", path, facts.Replay.damage)
	}
	return err
}

func readFacts(path string, f *inspectFlags) (*fileFacts, error) {
	kind, err := kindOfFile(path)
	facts := &fileFacts{Kind: kind, Parts: []partFacts{}}
	switch {
	case err != nil:
	case kind == replayFile:
		err = facts.readReplay(path, f)
	case f.tickGiven:
		err = fmt.Errorf("--tick is for replays, and %s is a %s", path, kind)
	case kind == traceFile:
		err = facts.readTrace(path)
	default:
		if facts.state, err = snapshot.Open(path); err == nil {
			facts.Format = facts.state.Format
		}
	}
	if err != nil {
		return nil, err
	}
	s := facts.state
	facts.Name, facts.Version, facts.Rate, facts.Seed, facts.Params = s.Name, s.Version, s.Rate, s.Seed, s.Params
	facts.Tick, facts.Hash, facts.Entities = s.Tick, s.Hash.String(), s.Len
	for _, p := range s.Parts {
		facts.Parts = append(facts.Parts, partFacts{p.Class, p.Name, p.Type, p.Len, p.Timers, p.Bytes})
	}
	return facts, nil
}

// selectEntities returns the living entities that IDs name, in ID order.
func selectEntities(state *snapshot.File, ids []string) (entities []ecs.Entity, err error) {
	if len(ids) == 0 {
		return nil, nil
	}
	found := map[string]bool{}
	for _, id := range ids {
		found[id] = id == "all"
	}
	for e := range state.Entities() {
		wanted := found["all"]
		for _, id := range []string{strconv.FormatUint(uint64(e.Index()), 10), e.String()} {
			if _, ok := found[id]; ok {
				found[id], wanted = true, true
			}
		}
		if wanted {
			entities = append(entities, e)
		}
	}
	for _, id := range ids {
		if !found[id] {
			return nil, fmt.Errorf("--entity: no entity %q is alive at tick %d; give an ID such as 12 or 12v3, or all", id, state.Tick)
		}
	}
	return entities, nil
}

func (f *fileFacts) printJSON(out io.Writer, entities []ecs.Entity) error {
	f.Resources = maps.Collect(snapshot.Resources(f.state))
	for _, e := range entities {
		f.Selected = append(f.Selected, entityFacts{e.String(), maps.Collect(snapshot.Components(f.state, e))})
	}
	encoder := json.NewEncoder(out)
	encoder.SetIndent("", "  ")
	return encoder.Encode(f)
}

// print leaves write errors to the caller's Flush.
func (f *fileFacts) print(out *bufio.Writer, entities []ecs.Entity) {
	line := func(label, format string, args ...any) {
		fmt.Fprintf(out, "%-11s %s\n", label, wire.Printable(fmt.Sprintf(format, args...)))
	}
	line(string(f.Kind), "format %d", f.Format)
	line("simulation", "%s, version %d, %d ticks/s", f.Name, f.Version, f.Rate)
	line("seed", "%d", f.Seed)
	line("parameters", "%v", f.Params)
	if f.Replay != nil {
		f.Replay.print(line)
	}
	if f.Trace != nil {
		f.Trace.print(line)
	}
	line("state", "tick %d hash %s", f.Tick, f.Hash)
	line("entities", "%d", f.Entities)
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprint(table, "\nclass\tname\tcount\tbytes\ttype\n")
	for _, p := range f.Parts {
		count := strconv.Itoa(p.Len)
		if p.Timers > 0 {
			count += fmt.Sprintf(" + %d timers", p.Timers)
		}
		fmt.Fprintf(table, "%s\t%s\t%s\t%d\t%s\n", p.Class, wire.Printable(p.Name), count, p.Bytes, p.Type)
	}
	table.Flush()
	for name, value := range snapshot.Resources(f.state) {
		fmt.Fprintf(out, "\nresource %s: %v\n", wire.Printable(name), value)
	}
	for _, e := range entities {
		fmt.Fprintf(out, "\nentity %v\n", e)
		for name, value := range snapshot.Components(f.state, e) {
			fmt.Fprintf(out, "  %s: %v\n", wire.Printable(name), value)
		}
	}
}
