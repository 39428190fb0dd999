package live

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"example.com/reprise/internal/match"
)

// maxEvidence bounds the desyncs that one side keeps, so that a client cannot fill the disk.
const maxEvidence = 16

// Evidence keeps desyncs in a directory, if it has one.
type Evidence struct {
	Dir  string
	kept int
}

// Keep writes a desync's report and traces to a new directory, and returns its
// path, if it made one, and the report with a line that says where it is.
func (e *Evidence) Keep(d *match.Desync) (dir, text string) {
	if e.Dir == "" || e.kept == maxEvidence {
		return "", d.Text
	}
	e.kept++
	dir, err := e.write(d)
	if err != nil {
		return "", d.Text + "\n  the evidence could not be kept: " + err.Error()
	}
	return dir, d.Text + "\n  evidence: " + dir
}

func (e *Evidence) write(d *match.Desync) (string, error) {
	if err := os.MkdirAll(e.Dir, 0o777); err != nil {
		return "", err
	}
	dir, err := os.MkdirTemp(e.Dir, fmt.Sprintf("desync-%d-", d.Tick))
	if err != nil {
		return "", err
	}
	report := fmt.Appendf(nil, "%s, with the server's values on the left\n%s\n", Who(d.Player), d.Text)
	for name, data := range map[string][]byte{"report.txt": report, "server.trace": d.ServerTrace, "client.trace": d.ClientTrace} {
		if len(data) > 0 {
			err = errors.Join(err, os.WriteFile(filepath.Join(dir, name), data, 0o666))
		}
	}
	return dir, err
}

// Who names a player, or a client that is none.
func Who(player int) string {
	if player < 0 {
		return "a visitor"
	}
	return fmt.Sprintf("player %d", player)
}
