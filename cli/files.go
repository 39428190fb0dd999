package cli

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"example.com/reprise/internal/image"
	"example.com/reprise/internal/tape"
	"example.com/reprise/internal/trace"
	"example.com/reprise/snapshot"
)

func (a *app) fileCommands() []*cobra.Command {
	return []*cobra.Command{a.replayCommand(), a.inspectCommand(), a.diffCommand()}
}

type fileKind string

const (
	snapshotFile fileKind = "snapshot"
	replayFile   fileKind = "replay"
	traceFile    fileKind = "trace"
)

// kindOfFile tells Reprise's files apart by their first bytes.
func kindOfFile(path string) (fileKind, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return "", fmt.Errorf("%s is not a regular file", path)
	}
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close()
	var start [len(tape.Magic)]byte
	if _, err := io.ReadFull(f, start[:]); errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return "", fmt.Errorf("%s is empty or cut off", path)
	} else if err != nil {
		return "", err
	}
	switch string(start[:]) {
	case image.Magic:
		return snapshotFile, nil
	case tape.Magic:
		return replayFile, nil
	case trace.Magic:
		return traceFile, nil
	}
	return "", fmt.Errorf("%s is not a snapshot, a replay or a trace", path)
}

// openReplay is tape.OpenFile with a plainer error for a file of another kind.
func openReplay(path string) (*tape.Tape, error) {
	if kind, err := kindOfFile(path); err == nil && kind != replayFile {
		return nil, fmt.Errorf("%s is a %s, not a replay; make one with run --record", path, kind)
	}
	return tape.OpenFile(path)
}

func readKeyframe(t *tape.Tape, k tape.Keyframe) (*snapshot.File, error) {
	f, err := snapshot.Read(t.Snapshot(k))
	if err != nil {
		return nil, fmt.Errorf("the keyframe of tick %d: %w", k.Tick, err)
	}
	return f, nil
}

// maxListed bounds --limit.
const maxListed = 1_000_000

func checkListLimit(limit int) error {
	if limit < 1 || limit > maxListed {
		return fmt.Errorf("--limit must be from 1 to %d, not %d", maxListed, limit)
	}
	return nil
}
