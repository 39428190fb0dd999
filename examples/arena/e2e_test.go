//go:build e2e

package arena_test

import (
	"bufio"
	"bytes"
	"context"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	cdpinput "github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/examples/arena"
	"example.com/reprise/internal/browsertest"
	"example.com/reprise/replay"
)

var screenshot = flag.String("screenshot", "", "write a picture of the game to this PNG `file`")

func build(t *testing.T, arch string) string {
	path := filepath.Join(t.TempDir(), "reprise")
	cmd := exec.Command("go", "build", "-o", path, "example.com/reprise/cmd/reprise")
	cmd.Env = append(os.Environ(), "GOARCH="+arch)
	out, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s", out)
	return path
}

func hashLines(t *testing.T, text string) map[uint64]string {
	hashes := map[uint64]string{}
	for line := range strings.Lines(text) {
		tick, hash, _ := strings.Cut(strings.TrimSpace(line), " ")
		n, err := strconv.ParseUint(tick, 10, 64)
		require.NoError(t, err)
		hashes[n] = hash
	}
	return hashes
}

func readHashes(t *testing.T, path string) map[uint64]string {
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	return hashLines(t, string(text))
}

func key(p *browsertest.Page, kind cdpinput.DispatchKeyEventType, code string) {
	p.Do(chromedp.Func(func(ctx context.Context, t *chromedp.Target) error {
		_, err := cdp.Call(ctx, t, cdpinput.DispatchKeyEvent, cdpinput.DispatchKeyEventParams{Type: kind, Code: code})
		return err
	}))
}

// An amd64 server, an arm64 client on QUIC and a browser on WebSocket play one match.
func TestMatchAcrossMachines(t *testing.T) {
	dir := t.TempDir()
	native, arm := build(t, "amd64"), build(t, "arm64")
	server := exec.CommandContext(t.Context(), native, "serve", "arena", "--bots=5", "--record=match.replay", "--hashes=server.txt")
	var serverLog, botLog bytes.Buffer
	server.Dir, server.Stderr = dir, &serverLog // outside the module, like an installed command
	stdout, err := server.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, server.Start())
	lines, urls := bufio.NewScanner(stdout), map[string]string{}
	for len(urls) < 3 && lines.Scan() {
		fields := strings.Fields(lines.Text())
		urls[fields[0]] = fields[1]
	}
	if len(urls) < 3 {
		t.Fatal(server.Wait(), serverLog.String())
	}

	bot := exec.CommandContext(t.Context(), "qemu-aarch64", arm, "bot", "arena", urls["quic"], "--hashes=bot.txt")
	bot.Dir, bot.Stderr = dir, &botLog
	require.NoError(t, bot.Start())
	page := browsertest.Open(t, urls["page"])
	const listen = `globalThis.seen = [], addEventListener("scene", (e) => {
		globalThis.scene = e.detail;
		for (const c of scene.Confirmed) seen.push(c.Tick + " " + c.Hash);
	}), 0`
	browsertest.Eval[int](page, listen)
	page.Wait("globalThis.scene?.Ships.length === 7")
	player := browsertest.Eval[int](page, "seen.length = 0, scene.Player")

	key(page, "keyDown", "Space")
	for i, start := 0, time.Now(); i < 4 || browsertest.Eval[int](page, "seen.length") < 600; i++ {
		require.Less(t, time.Since(start), time.Minute)
		code := []string{"ArrowRight", "KeyS", "ArrowLeft", "KeyW"}[i%4]
		key(page, "keyDown", code)
		time.Sleep(600 * time.Millisecond)
		key(page, "keyUp", code)
	}
	if *screenshot != "" {
		page.Wait("scene.Sparks.some((hit) => hit.Fatal)")
		page.Screenshot(*screenshot)
	}
	t.Log(page.Text("#stats"))
	browser := hashLines(t, browsertest.Eval[string](page, `seen.join("\n")`))

	page.Do(chromedp.Reload())
	browsertest.Eval[int](page, listen)
	page.Wait("seen.length > 10")
	assert.Equal(t, player, browsertest.Eval[int](page, "scene.Player"), "a reload keeps the seat")

	require.NoError(t, server.Process.Signal(os.Interrupt))
	require.True(t, lines.Scan())
	lastLine := lines.Text()
	require.NoError(t, server.Wait(), "%s", &serverLog)
	require.NoError(t, bot.Wait(), "%s", &botLog)
	t.Logf("server:\n%sbot:\n%s", &serverLog, &botLog)
	page.Wait(`document.querySelector("#banner").textContent === "The match is over"`)
	assert.Empty(t, page.Problems())

	want, emulated := readHashes(t, filepath.Join(dir, "server.txt")), readHashes(t, filepath.Join(dir, "bot.txt"))
	require.GreaterOrEqual(t, len(browser), 600)
	for tick, hash := range browser {
		require.Equal(t, []string{want[tick], want[tick]}, []string{hash, emulated[tick]}, "tick %d", tick)
	}

	p, err := replay.Open(&arena.Definition, filepath.Join(dir, "match.replay"), reprise.Options{})
	require.NoError(t, err)
	defer p.Close()
	require.NoError(t, p.Verify())
	assert.Equal(t, lastLine, "tick "+strconv.FormatUint(p.Instance().Tick(), 10)+" hash "+p.Instance().Hash().String())
	pressed := map[arena.Input]bool{}
	for tick := range browser {
		inputs, err := p.Inputs(tick)
		require.NoError(t, err)
		for _, in := range inputs {
			pressed[in.Value] = pressed[in.Value] || in.Player == player
		}
	}
	for _, in := range []arena.Input{{X: 1, Fire: true}, {Y: 1, Fire: true}, {X: -1, Fire: true}, {Y: -1, Fire: true}} {
		assert.True(t, pressed[in], "the keys for %+v reached the server", in)
	}
}
