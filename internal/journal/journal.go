// Package journal keeps a sweep's results as they come, and at the end turns them
// into its CSV file.
//
// A journal is a line that names the format, then one record a line: a CRC-32 in
// hex, a space and JSON. Records are only appended, and each stands alone, so a
// file cut at any byte is a journal of fewer results.
package journal

import (
	"bufio"
	"bytes"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"strings"
	"time"

	"example.com/reprise/internal/batch"
)

const magic = "reprise sweep journal 1\n"

// syncEvery bounds what a power cut loses. A killed process loses nothing, as
// each record is handed to the system at once.
const syncEvery = time.Second

// A record has one field set.
type record struct {
	Sweep    *header       `json:"sweep,omitempty"`
	Result   *batch.Result `json:"result,omitempty"`
	Build    string        `json:"build,omitempty"`    // the program that goes on from here
	Retry    bool          `json:"retry,omitempty"`    // the failures so far are forgotten
	Replaces string        `json:"replaces,omitempty"` // the digest of a CSV file that may be replaced
	Finished bool          `json:"finished,omitempty"`
}

type header struct {
	ID  string    `json:"id"`
	Key batch.Key `json:"key"`
}

// A Journal is open and locked.
type Journal struct {
	Path    string
	ID      string        // random, and kept when the sweep is resumed
	Ledger  *batch.Ledger // what earlier attempts left
	Build   string        // the last argument of SetBuild
	Damaged int           // whole lines that could not be read

	out      string
	file     *os.File
	synced   time.Time
	replaces map[string]bool
	finished bool
	unused   bool
}

// Open starts or resumes the journal of the sweep whose CSV file is out. Unless
// overwrite is set, it refuses to put other results at risk. With it, all but an
// unfinished journal of the same sweep is given up.
func Open(out string, plan *batch.Plan, overwrite bool) (*Journal, error) {
	j := &Journal{Path: out + ".journal", out: out, Ledger: batch.NewLedger(plan), replaces: map[string]bool{}}
	var err error
	if j.file, err = os.OpenFile(j.Path, os.O_RDWR|os.O_CREATE, 0o666); err != nil {
		return nil, err
	}
	if !tryLock(j.file) {
		j.file.Close()
		return nil, fmt.Errorf("another sweep is writing %s", j.Path)
	}
	if err := j.open(overwrite); err != nil {
		info, statErr := j.file.Stat()
		if j.file.Close(); statErr == nil && info.Size() == 0 {
			os.Remove(j.Path)
		}
		return nil, err
	}
	return j, nil
}

func (j *Journal) open(overwrite bool) error {
	end, err := j.load()
	if _, foreign := errors.AsType[foreignError](err); err != nil && (!foreign || !overwrite) {
		return err
	}
	fresh := err != nil || j.ID == "" || overwrite && j.finished
	if fresh {
		clear(j.replaces)
	}
	existing, err := j.existing()
	if err == nil && !overwrite {
		err = j.mayReplace(existing)
	}
	if err != nil {
		return err
	}
	if fresh {
		err = j.Restart()
	} else {
		err = j.cut(end)
	}
	if err != nil {
		return err
	}
	return j.allow(existing)
}

// A foreignError says that the file holds something other than this sweep.
type foreignError string

func (e foreignError) Error() string {
	return string(e) + "; choose another --out, or pass --overwrite to discard it"
}

// load returns the end of the last whole line.
func (j *Journal) load() (end int64, err error) {
	r := bufio.NewReader(j.file)
	start, err := r.Peek(len(magic))
	switch {
	case err != nil && err != io.EOF:
		return 0, err
	case !strings.HasPrefix(magic, string(start)):
		return 0, foreignError(j.Path + " is not a sweep journal that this program can read")
	}
	for number := 1; ; number++ {
		line, n, err := batch.ReadLine(r)
		if errors.Is(err, io.EOF) {
			return end, nil
		}
		if err != nil {
			return 0, err
		}
		end += n
		switch rec, ok := parse(line); {
		case number == 1:
		case number == 2 && (!ok || rec.Sweep == nil):
			return 0, foreignError("the start of " + j.Path + " is damaged")
		case number == 2:
			if why := rec.Sweep.Key.Unlike(j.Ledger.Plan.Key()); why != "" {
				return 0, foreignError(j.Path + " belongs to a different sweep: " + why)
			}
			j.ID = rec.Sweep.ID
		case ok:
			j.apply(rec)
		default:
			j.Damaged++
		}
	}
}

func parse(line []byte) (rec record, ok bool) {
	sum, text, _ := bytes.Cut(line, []byte(" "))
	ok = string(sum) == checksum(text) && json.Unmarshal(text, &rec) == nil
	return rec, ok
}

func checksum(text []byte) string { return fmt.Sprintf("%08x", crc32.ChecksumIEEE(text)) }

func (j *Journal) apply(rec record) {
	switch {
	case rec.Result != nil:
		_ = j.Ledger.Add(*rec.Result) // only Record can fail, and it is not set yet
		j.finished = false
	case rec.Retry:
		j.Ledger.ForgetFailures()
		j.finished = false
	case rec.Build != "":
		j.Build = rec.Build
	case rec.Replaces != "":
		j.replaces[rec.Replaces] = true
	case rec.Finished:
		j.finished = true
	}
}

func (j *Journal) cut(end int64) error {
	if err := j.file.Truncate(end); err != nil {
		return err
	}
	_, err := j.file.Seek(end, io.SeekStart)
	return err
}

// Restart discards every result, and makes a new Ledger.
func (j *Journal) Restart() error {
	plan := j.Ledger.Plan
	j.ID, j.Ledger, j.Build, j.Damaged, j.unused = rand.Text(), batch.NewLedger(plan), "", 0, true
	if err := j.cut(0); err != nil {
		return err
	}
	if _, err := j.file.WriteString(magic); err != nil {
		return err
	}
	err := j.append(record{Sweep: &header{j.ID, plan.Key()}})
	for digest := range j.replaces {
		err = errors.Join(err, j.append(record{Replaces: digest}))
	}
	return err
}

func (j *Journal) append(rec record) error {
	text, err := json.Marshal(rec)
	if err != nil {
		return err
	}
	if _, err := fmt.Fprintf(j.file, "%s %s\n", checksum(text), text); err != nil {
		return err
	}
	if time.Since(j.synced) < syncEvery {
		return nil
	}
	err = j.file.Sync()
	j.synced = time.Now()
	return err
}

// Record appends a result. It suits a ledger's Record field.
func (j *Journal) Record(r batch.Result) error {
	j.unused = false
	return j.append(record{Result: &r})
}

// SetBuild notes which program makes the results from here on.
func (j *Journal) SetBuild(build string) error {
	if build == j.Build || build == "" {
		return nil
	}
	j.Build = build
	return j.append(record{Build: build})
}

// Retry makes the failed runs due again.
func (j *Journal) Retry() error {
	j.Ledger.ForgetFailures()
	return j.append(record{Retry: true})
}

// Close keeps the journal for a later Open.
func (j *Journal) Close() error { return errors.Join(j.file.Sync(), j.file.Close()) }

// Remove closes and deletes the journal.
func (j *Journal) Remove() error { return errors.Join(j.file.Close(), os.Remove(j.Path)) }

// Unused reports whether the journal is new and holds no result.
func (j *Journal) Unused() bool { return j.unused }
