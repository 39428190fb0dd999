package cli

import (
	"bufio"
	"context"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// viewed runs a view command, and returns where it comes to rest as run would print it.
func viewed(r cliRig, line string) string {
	t := r.t
	ctx, stop := context.WithCancel(r.ctx)
	defer stop()
	out, stdout := io.Pipe()
	var stderr strings.Builder
	status := make(chan int, 1)
	go func() {
		status <- execute(ctx, strings.Fields("./sim view --listen 127.0.0.1:0 "+line), stdout, &stderr, r.sims)
		stdout.Close()
	}()
	url, err := bufio.NewReader(out).ReadString('\n')
	require.NoError(t, err, &stderr)
	var frame struct {
		Tick             int
		Hash             string
		Playing, Seeking bool
	}
	for frame.Seeking = true; frame.Seeking; {
		response, err := http.Post(strings.TrimSpace(url)+"frame", "application/json", strings.NewReader("{}"))
		require.NoError(t, err)
		body, err := io.ReadAll(response.Body)
		response.Body.Close()
		require.NoError(t, err)
		require.NoError(t, json.Unmarshal(body[8:8+binary.LittleEndian.Uint64(body)], &frame))
	}
	assert.False(t, frame.Playing)
	stop()
	assert.Zero(t, <-status)
	return fmt.Sprintf("tick %d hash %s\n", frame.Tick, frame.Hash)
}

func TestViewShowsTheHashesOfRun(t *testing.T) {
	r := newCLIRig(t)
	const game = "game --seed 7 --set rocks=9"
	saved := r.run("run " + game + " --ticks 20 --save a.snapshot").ok()
	last := r.run("run " + game + " --ticks 50 --record a.replay").ok()
	assert.Equal(t, last, viewed(r, game+" --to 50 --check"))
	assert.Equal(t, last, viewed(r, "a.replay --to 50 --memory 1"))
	assert.Equal(t, last, viewed(r, "a.snapshot --to 50"))
	assert.Equal(t, saved, viewed(r, "a.snapshot --paused"))
}

func TestViewRefusesBadArguments(t *testing.T) {
	r := newCLIRig(t)
	r.run("run game --ticks 5 --record a.replay").ok()
	r.write("notes.txt", "nothing of ours")
	for line, want := range map[string]string{
		"":                    "name a simulation",
		"gmae":                "neither a file nor a simulation; this program has: game",
		"notes.txt":           "is not a snapshot",
		"a.replay --seed 2":   "has its own seed",
		"a.replay --to 6":     "only ticks 0 to 5",
		"game --memory 0":     "--memory must be from 1",
		"game --listen 7":     "--listen",
		"game --set nothing=": "--set",
	} {
		r.run("view " + line).fails(want)
	}
}
