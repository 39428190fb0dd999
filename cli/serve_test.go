//go:build !js && !wasip1

package cli

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/examples/arena"
	"example.com/reprise/examples/ecosystem"
)

func netCommand(t *testing.T, s reprise.Sim, args ...string) (status int, stdout, stderr string) {
	var out, errs bytes.Buffer
	status = execute(t.Context(), append([]string{"game"}, args...), &out, &errs, []reprise.Sim{s})
	return status, out.String(), errs.String()
}

// startMatch returns the URLs that serve prints, and a function that interrupts it
// and returns its status and last line.
func startMatch(t *testing.T, s reprise.Sim, args ...string) (map[string]string, func() (int, string)) {
	ctx, stop := context.WithCancel(t.Context())
	r, w := io.Pipe()
	status := make(chan int, 1)
	go func() {
		defer w.Close()
		status <- execute(ctx, append([]string{"game", "serve"}, args...), w, t.Output(), []reprise.Sim{s})
	}()
	urls, lines := map[string]string{}, bufio.NewScanner(r)
	for urls["quic"] == "" {
		require.True(t, lines.Scan())
		fields := strings.Fields(lines.Text())
		urls[fields[0]] = fields[1]
	}
	return urls, func() (int, string) {
		stop()
		lines.Scan()
		return <-status, lines.Text()
	}
}

func TestServeWithBotsAndAPage(t *testing.T) {
	dir := t.TempDir()
	game := WithWebClient(&arena.Definition, WebClient{Files: fstest.MapFS{"index.html": {Data: []byte("my game")}}})
	urls, finish := startMatch(t, game, "--dir", dir, "--hashes", filepath.Join(dir, "hashes"))
	require.Regexp(t, `^http://127\.0\.0\.1:\d+/#token=\w{26}$`, urls["page"])
	response, err := http.Get(urls["page"])
	require.NoError(t, err)
	defer response.Body.Close()
	body, _ := io.ReadAll(response.Body)
	assert.Equal(t, "my game", string(body))

	var lasts []string
	for _, url := range urls {
		status, out, errs := netCommand(t, game, "bot", url, "--ticks=15")
		require.Zero(t, status, errs)
		lasts = append(lasts, strings.NewReplacer("tick ", "", "hash ", "").Replace(out))
	}
	status, _, errs := netCommand(t, game, "bot", strings.Replace(urls["quic"], "token=", "token=x", 1))
	assert.Equal(t, 2, status)
	assert.Contains(t, errs, "the join token is wrong")

	status, last := finish()
	require.Zero(t, status)
	hashes, err := os.ReadFile(filepath.Join(dir, "hashes"))
	require.NoError(t, err)
	for _, line := range lasts {
		assert.Contains(t, string(hashes), "\n"+line)
	}
	replays, _ := filepath.Glob(filepath.Join(dir, "*.replay"))
	require.Len(t, replays, 1)
	status, out, errs := netCommand(t, game, "replay", replays[0])
	require.Zero(t, status, errs)
	assert.True(t, strings.HasSuffix(out, last+"\n"), out)
}

func TestServeEndsAtItsTick(t *testing.T) {
	status, out, errs := netCommand(t, &arena.Definition, "serve", "--ticks=5", "--open", "--no-record")
	require.Zero(t, status, errs)
	assert.Regexp(t, `^websocket ws://127.0.0.1:\d+/match\nquic +quic://127.0.0.1:\d+#pin=[\w-]+\ntick 5 hash \w{32}\n$`, out)
}

func TestServeRefusesBeforeItEmptiesAFile(t *testing.T) {
	old := filepath.Join(t.TempDir(), "old.replay")
	require.NoError(t, os.WriteFile(old, []byte("kept"), 0o666))
	t.Setenv("PATH", t.TempDir())
	paged := WithWebClient(&arena.Definition, WebClient{Files: arena.Page(), Package: arena.Client})
	for _, c := range []struct {
		sim        reprise.Sim
		flag, want string
	}{
		{&ecosystem.Definition, "--open", "ecosystem has no players"},
		{&arena.Definition, "--bots=9", "from 0 to 8, not 9"},
		{&arena.Definition, "--listen=nowhere", "--listen"},
		{&arena.Definition, "--hashes=" + old, "the same file"},
		{paged, "--open", "takes the go command and the source"},
	} {
		status, _, errs := netCommand(t, c.sim, "serve", "--record", old, c.flag)
		assert.Equal(t, 2, status)
		assert.Contains(t, errs, c.want)
	}
	data, _ := os.ReadFile(old)
	assert.Equal(t, "kept", string(data))
}
