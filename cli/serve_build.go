//go:build !js && !wasip1

package cli

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"time"
)

// mount adds the page to mux, after building its client.
func (p *pagedSim) mount(ctx context.Context, mux *http.ServeMux) error {
	if p.page.Files == nil {
		return errors.New("the page has no Files")
	}
	mux.Handle("/", http.FileServerFS(p.page.Files))
	if p.page.Package == "" {
		return nil
	}
	wasm, glue, err := p.build(ctx)
	if err != nil {
		return fmt.Errorf("the page's client is built on demand, which takes the go command and the source of %s.\n"+
			"Run serve from that module's directory, or pass --no-page to serve native clients alone.\n%w", p.page.Package, err)
	}
	mux.Handle("/main.wasm", builtFile("application/wasm", wasm))
	mux.Handle("/wasm_exec.js", builtFile("text/javascript", glue))
	return nil
}

// build looks for the package first where the program itself was built from, and
// then in the working directory's module.
func (p *pagedSim) build(ctx context.Context) (wasm, glue []byte, err error) {
	dir := p.source
	run := func(args ...string) (string, error) {
		var stderr bytes.Buffer
		cmd := exec.CommandContext(ctx, "go", args...)
		cmd.Dir, cmd.Env, cmd.Stderr = dir, append(os.Environ(), "GOOS=js", "GOARCH=wasm"), &stderr
		out, err := cmd.Output()
		if err != nil {
			return "", fmt.Errorf("go %s: %w\n%s", args[0], err, bytes.TrimSpace(stderr.Bytes()))
		}
		return strings.TrimSpace(string(out)), nil
	}
	if !filepath.IsAbs(dir) { // built with -trimpath
		dir = ""
	} else if _, err := run("list", "--", p.page.Package); err != nil {
		dir = ""
	}
	tmp, err := os.MkdirTemp("", "reprise-wasm-")
	if err != nil {
		return nil, nil, err
	}
	defer os.RemoveAll(tmp)
	out := filepath.Join(tmp, "main.wasm")
	if _, err := run("build", "-ldflags=-s -w", "-o", out, "--", p.page.Package); err != nil {
		return nil, nil, err
	}
	root, err := run("env", "GOROOT")
	if err != nil {
		return nil, nil, err
	}
	if wasm, err = os.ReadFile(out); err == nil {
		glue, err = os.ReadFile(filepath.Join(root, "lib", "wasm", "wasm_exec.js"))
	}
	return wasm, glue, err
}

func builtFile(contentType string, data []byte) http.Handler {
	built := time.Now()
	packed := sync.OnceValue(func() []byte {
		var b bytes.Buffer
		w, _ := gzip.NewWriterLevel(&b, gzip.BestSpeed) // neither the level nor a buffer can fail
		_, _ = w.Write(data)
		w.Close()
		return b.Bytes()
	})
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body := data
		w.Header().Set("Content-Type", contentType)
		w.Header().Set("Vary", "Accept-Encoding")
		if strings.Contains(r.Header.Get("Accept-Encoding"), "gzip") {
			w.Header().Set("Content-Encoding", "gzip")
			body = packed()
		}
		http.ServeContent(w, r, "", built, bytes.NewReader(body))
	})
}
