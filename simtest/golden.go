package simtest

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/zeebo/xxh3"

	"example.com/reprise"
	"example.com/reprise/internal/autoplay"
	"example.com/reprise/internal/config"
	"example.com/reprise/internal/shell"
	"example.com/reprise/internal/sim"
)

// goldenLines is how many evenly spaced ticks a golden file lists, after tick 0.
const goldenLines = 10

// Golden runs a definition with each number of workers, and fails the test
// unless every tick's hash is the one pinned in testdata/NAME.golden, where NAME
// is the test's name. Call it once per test or subtest.
//
// To write the file, run the test with -simtest.update, and commit the result.
// The test needs no other program, so it runs under an emulator and as wasm:
// that is how to show that a simulation is the same on other CPUs.
func Golden[P, I any](t testing.TB, def *reprise.Definition[P, I], params P, opts Options) {
	t.Helper()
	path := filepath.Join("testdata", fileName(t.Name())+".golden")
	pin := shell.Join(append(rerun(t), "-"+updateFlag)...)
	if err := golden(path, def, &params, opts, flagValue(updateFlag) == "true"); errors.Is(err, errMoved) {
		t.Fatalf("simtest: %v\nIf that is intended, pin the new hashes with:\n\t%s", err, pin)
	} else if errors.Is(err, errUnpinned) {
		t.Fatalf("simtest: %v\nWrite it with this command, and commit it:\n\t%s", err, pin)
	} else if err != nil {
		t.Fatalf("simtest: %v", err)
	}
}

var (
	errMoved    = errors.New("the hashes are not the pinned ones")
	errUnpinned = errors.New("no hashes are pinned yet")
)

func golden(path string, s reprise.Sim, params any, opts Options, update bool) error {
	def, err := sim.DefinitionOf(s)
	if err != nil {
		return err
	}
	if opts, err = opts.complete(); err != nil {
		return err
	}
	var got string
	for i, workers := range opts.Workers {
		text, err := goldenText(def, params, opts, workers)
		if err != nil {
			return err
		}
		if i > 0 && text != got {
			return fmt.Errorf("runs with %d and %d workers differ, so there is nothing to pin; simtest.Check names the system:%s",
				opts.Workers[0], workers, firstChange(got, text, "one", "other"))
		}
		got = text
	}
	if update {
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return err
		}
		return os.WriteFile(path, []byte(got), 0o666)
	}
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%w: %s does not exist", errUnpinned, path)
	} else if err != nil {
		return err
	}
	if want := strings.ReplaceAll(string(data), "\r\n", "\n"); want != got { // Git may have changed the line ends
		return fmt.Errorf("%w in %s:%s", errMoved, path, firstChange(want, got, "want", "got"))
	}
	return nil
}

func goldenText(def *sim.Definition, params any, opts Options, workers int) (string, error) {
	in, err := def.New(params, opts.Seed, reprise.Options{Workers: workers})
	if err != nil {
		return "", err
	}
	defer in.Close()
	var b strings.Builder
	fmt.Fprintf(&b, "%s version %d seed %d ticks %d", def.Name, def.Version, opts.Seed, opts.Ticks)
	for _, assignment := range changed(def, params) {
		fmt.Fprintf(&b, " %.60q", assignment)
	}
	all, player, every := xxh3.New(), autoplay.New(in), (opts.Ticks-1)/goldenLines+1
	for tick := 0; ; tick++ {
		hash := in.World.Hash()
		_, _ = all.Write(hash[:]) // cannot fail
		if tick%every == 0 || tick == opts.Ticks {
			fmt.Fprintf(&b, "\ntick %d hash %v", tick, hash)
		}
		if tick == opts.Ticks {
			return fmt.Sprintf("%s\nall ticks %x\n", &b, all.Sum128().Bytes()), nil
		}
		inputs, err := player.Next()
		if err == nil {
			err = in.Step(inputs)
		}
		if err != nil {
			return "", withStack(err)
		}
	}
}

// changed lists the parameters that are not the defaults, as key=value.
func changed(def *sim.Definition, params any) (assignments []string) {
	if config.Check(def.Params.Go) != nil {
		return nil
	}
	defaults := config.List(def.Defaults)
	for i, p := range config.List(params) {
		if p.Value != defaults[i].Value {
			assignments = append(assignments, p.Key+"="+p.Value)
		}
	}
	return assignments
}

// firstChange shows the first line at which two different texts part.
func firstChange(a, b, nameA, nameB string) string {
	for {
		lineA, restA, moreA := strings.Cut(a, "\n")
		lineB, restB, moreB := strings.Cut(b, "\n")
		if lineA != lineB || !moreA || !moreB {
			return fmt.Sprintf("\n\t%-5s %s\n\t%-5s %s", nameA, lineA, nameB, lineB)
		}
		a, b = restA, restB
	}
}

// fileName escapes what a module or a file system would refuse in a name.
// Subtests become folders.
func fileName(test string) string {
	var b strings.Builder
	for _, c := range []byte(test) {
		if c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z' || c >= '0' && c <= '9' || strings.IndexByte("/_-=,+", c) >= 0 {
			b.WriteByte(c)
		} else {
			fmt.Fprintf(&b, "%%%02x", c)
		}
	}
	return b.String()
}
