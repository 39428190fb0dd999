package bisect

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"time"

	"example.com/reprise/internal/shell"
	"example.com/reprise/internal/wire"
)

const (
	// maxPreface is how much a program may print before it greets.
	maxPreface = 1 << 20
	// grace is how long a probe may take to exit once its input has ended.
	grace = 2 * time.Second
)

// A process is a running probe.
type process struct {
	name   string // for messages
	cmd    *exec.Cmd
	stdin  io.WriteCloser
	stdout *bufio.Reader
	wait   func() error
}

func launch(ctx context.Context, label string, c Command, stderr io.Writer) (*process, error) {
	p := &process{name: fmt.Sprintf("%s (%s)", label, shell.Join(c.Args...))}
	p.cmd = exec.CommandContext(ctx, c.Args[0], slices.Concat(c.Args[1:], []string{ProbeCommand})...)
	p.cmd.Env, p.cmd.Stderr, p.cmd.WaitDelay = append(os.Environ(), c.Env...), stderr, grace
	stdin, err := p.cmd.StdinPipe()
	if err != nil {
		return nil, err
	}
	stdout, err := p.cmd.StdoutPipe()
	if err == nil {
		err = p.cmd.Start()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", p.name, err)
	}
	// A wrapper's child may outlive it, and hold the pipes open.
	stop := context.AfterFunc(ctx, func() { stdin.Close(); stdout.Close() })
	p.stdin, p.stdout = stdin, bufio.NewReader(stdout)
	p.wait = sync.OnceValue(func() error {
		defer stop()
		stdin.Close()
		defer time.AfterFunc(grace, func() { _ = p.cmd.Process.Kill() }).Stop()
		return p.cmd.Wait()
	})
	return p, nil
}

// greet skips what the program prints on its way to the probe.
func (p *process) greet() error {
	const advice = "give a program whose main calls cli.Main, with no subcommand"
	for total := 0; total < maxPreface; {
		line, err := p.stdout.ReadSlice('\n')
		if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return fmt.Errorf("%w; %s", p.lost(), advice)
		}
		total += len(line)
		if version, ok := strings.CutPrefix(string(line), greeting); ok && version == protocol+"\n" {
			return nil
		} else if ok {
			return fmt.Errorf("%s speaks protocol %.20q, and this program %q; build both with one release of Reprise", p.name, strings.TrimSpace(version), protocol)
		}
	}
	return fmt.Errorf("%s printed more than %d MiB without answering; %s", p.name, maxPreface>>20, advice)
}

func (p *process) lost() error {
	if err := p.wait(); err != nil {
		return fmt.Errorf("%s ended without answering: %w", p.name, err)
	}
	return fmt.Errorf("%s ended without answering", p.name)
}

func (p *process) ask(kind byte, payload []byte) error {
	err := send(p.stdin, kind, payload)
	if err != nil && len(payload) <= maxMessage {
		return p.lost()
	}
	return err
}

func (p *process) answer() (*wire.Reader, error) {
	kind, payload, err := receive(p.stdout)
	r := &wire.Reader{Rest: payload}
	switch {
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		return nil, p.lost()
	case err != nil:
		return nil, fmt.Errorf("%s: %w", p.name, err)
	case kind == replyError:
		return nil, fmt.Errorf("%s: %s", p.name, r.Text())
	case kind != replyOK:
		return nil, fmt.Errorf("%s wrote something else to standard output", p.name)
	}
	return r, nil
}

// A lockedWriter lets two processes share a writer that is not a file.
type lockedWriter struct {
	mu sync.Mutex
	w  io.Writer
}

func (l *lockedWriter) Write(b []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.w.Write(b)
}
