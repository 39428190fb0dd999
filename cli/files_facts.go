package cli

import (
	"encoding/json"
	"fmt"

	"example.com/reprise/internal/codec"
	"example.com/reprise/internal/sim"
	"example.com/reprise/internal/tape"
	"example.com/reprise/internal/trace"
)

// factLine prints one labelled line of inspect's text.
type factLine func(label, format string, args ...any)

type replayFacts struct {
	Build     string     `json:"build"`
	Players   int        `json:"players"`
	Input     string     `json:"input"`
	First     uint64     `json:"first"`
	Last      uint64     `json:"last"`
	LastHash  string     `json:"last_hash"`
	Keyframes []uint64   `json:"keyframes"`
	Ending    string     `json:"ending"`
	Reason    string     `json:"reason,omitempty"`
	At        *tickFacts `json:"at,omitempty"`

	end, damage string
}

type tickFacts struct {
	Tick   uint64       `json:"tick"`
	Hash   string       `json:"hash,omitempty"` // empty if the tick failed
	Inputs []inputFacts `json:"inputs"`
}

type inputFacts struct {
	Player int             `json:"player"`
	Joined bool            `json:"joined"`
	Left   bool            `json:"left"`
	Value  json.RawMessage `json:"value"`

	text string
}

type traceFacts struct {
	Build   string        `json:"build"`
	Before  string        `json:"before"`
	Inputs  []inputFacts  `json:"inputs"`
	Systems []systemFacts `json:"systems"`
	Failure string        `json:"failure,omitempty"`

	tick uint64
}

type systemFacts struct {
	System string `json:"system"`
	Hash   string `json:"hash"`
}

func (f *fileFacts) readReplay(path string, flags *inspectFlags) error {
	t, err := tape.OpenFile(path)
	if err != nil {
		return err
	}
	defer t.Close()
	hash, err := t.Hash(t.Last)
	if err != nil {
		return err
	}
	r := &replayFacts{
		Build: t.Build, Players: t.Players, Input: t.Input.String(), First: t.First, Last: t.Last, LastHash: hash.String(),
		Ending: t.Ending.String(), Reason: t.Reason, end: t.Describe(),
	}
	if t.Ending == tape.Damaged {
		r.damage = r.end
	}
	for _, k := range t.Keyframes {
		r.Keyframes = append(r.Keyframes, k.Tick)
	}
	if flags.tickGiven {
		if r.At, err = readTickFacts(t, flags.tick); err != nil {
			return fmt.Errorf("--tick: %w", err)
		}
	}
	f.Format, f.Replay = tape.Format, r
	f.state, err = readKeyframe(t, t.Before(flags.tick))
	return err
}

func readTickFacts(t *tape.Tape, tick uint64) (facts *tickFacts, err error) {
	record := tape.Tick{Hash: t.Keyframes[0].Hash}
	if tick != t.First {
		if record, err = t.Tick(tick); err != nil {
			return nil, err
		}
	}
	facts = &tickFacts{Tick: tick}
	if tick <= t.Last {
		facts.Hash = record.Hash.String()
	}
	facts.Inputs, err = readInputFacts(record.Inputs, t.Input)
	return facts, err
}

func readInputFacts(inputs []sim.Input, schema *codec.Schema) ([]inputFacts, error) {
	facts, room := []inputFacts{}, 256<<20
	for _, in := range inputs {
		value, err := schema.AppendJSON(nil, in.Value, room)
		if err != nil {
			return nil, fmt.Errorf("the input of player %d: %w", in.Player, err)
		}
		room -= len(value)
		facts = append(facts, inputFacts{in.Player, in.Joined, in.Left, value, trace.FormatInput(&in, schema)})
	}
	return facts, nil
}

func (f *fileFacts) readTrace(path string) error {
	t, err := trace.Load(path)
	if err != nil {
		return err
	}
	facts := &traceFacts{Build: t.Build, Before: t.Stages[0].Hash.String(), Systems: []systemFacts{}, Failure: t.Failure, tick: t.Tick}
	for _, s := range t.Stages[1:] {
		facts.Systems = append(facts.Systems, systemFacts{s.System, s.Hash.String()})
	}
	if facts.Inputs, err = readInputFacts(t.Inputs, t.Input); err != nil {
		return err
	}
	f.Format, f.Trace = trace.Format, facts
	f.state, err = t.Stages[len(t.Stages)-1].File()
	return err
}

func (r *replayFacts) print(line factLine) {
	line("recorded on", "%s", r.Build)
	line("players", "%d, with inputs of type %s", r.Players, r.Input)
	line("ticks", "%d to %d, the last with hash %s", r.First, r.Last, r.LastHash)
	line("keyframes", "%d, the last at tick %d", len(r.Keyframes), r.Keyframes[len(r.Keyframes)-1])
	line("end", "%s", r.end)
	if r.At == nil {
		return
	}
	if r.At.Hash == "" {
		line("at", "tick %d, which failed", r.At.Tick)
	} else {
		line("at", "tick %d hash %s", r.At.Tick, r.At.Hash)
	}
	printInputFacts(line, r.At.Inputs)
}

func (t *traceFacts) print(line factLine) {
	line("traced on", "%s", t.Build)
	line("tick", "%d", t.tick)
	printInputFacts(line, t.Inputs)
	line("before", "%s", t.Before)
	for _, s := range t.Systems {
		line("after", "%s %s", s.Hash, s.System)
	}
	if t.Failure != "" {
		line("failure", "%s", t.Failure)
	}
}

func printInputFacts(line factLine, inputs []inputFacts) {
	for _, in := range inputs {
		line("input", "player %d: %s", in.Player, in.text)
	}
}
