// Package shard cuts a run or a sweep into files that any machines can compute,
// and merges them into the result that one machine would have found.
package shard

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"strconv"

	"github.com/montegum/montegum/internal/diag"
	"github.com/montegum/montegum/internal/engine"
	"github.com/montegum/montegum/internal/limits"
	"github.com/montegum/montegum/internal/scenario"
	"github.com/montegum/montegum/internal/text"
)

// A file is the line "montegum shard 1", a line of JSON, the tally, and the
// SHA-256 of all that. docs/cluster.md describes it.
const (
	magic   = "montegum shard "
	version = 1
)

// A Job is what all the shards of one run have in common. Its field names are
// those of the file, and cannot change.
type Job struct {
	Document    scenario.Document
	Set         []string
	Settings    engine.Settings
	Sensitivity bool
	Sweep       bool
	Shards      int
}

// A File is one shard. With Index 0 it holds only the Job, from which shards can be run.
type File struct {
	Job     Job
	Index   int // from 1
	Release string
	tally   []byte
}

// Scenario reads the scenario that the job carries.
func (j Job) Scenario() (*scenario.Scenario, error) {
	s, err := j.Document.Read(nil)
	if err != nil {
		return nil, err
	}
	for _, assignment := range j.Set {
		if err := s.Override(assignment); err != nil {
			return nil, err
		}
	}
	s.Settings = j.Settings
	return s, nil
}

// ID tells jobs apart. It leaves out the scenario's name, since its path may
// differ from machine to machine.
func (j Job) ID() string {
	j.Document.Name = ""
	data, _ := json.Marshal(j) // every field can be marshalled
	return fmt.Sprintf("%x", sha256.Sum256(data))
}

// Write writes the file.
func (f *File) Write(w io.Writer) error {
	header, err := json.Marshal(f)
	if err != nil {
		return err
	}
	sum := sha256.New()
	for _, part := range [][]byte{fmt.Appendf(nil, "%s%d\n%s\n", magic, version, header), f.tally} {
		if _, err := io.MultiWriter(w, sum).Write(part); err != nil {
			return err
		}
	}
	_, err = w.Write(sum.Sum(nil))
	return err
}

// Is reports whether data starts like a shard file.
func Is(data []byte) bool { return bytes.HasPrefix(data, []byte(magic)) }

// Read reads a shard file, and checks that it is whole.
func Read(path string) (*File, error) {
	data, err := text.ReadFile(path, limits.ShardBytes)
	if err != nil {
		return nil, err
	}
	return Decode(path, data)
}

// Decode is Read for a file's contents.
func Decode(name string, data []byte) (*File, error) {
	damaged := diag.At(name, 0, "this shard is cut short or corrupted, since its checksum does not match; run it again")
	if !Is(data) {
		if bytes.HasPrefix([]byte(magic), data) {
			return nil, damaged
		}
		return nil, diag.At(name, 0, "this is not a shard file; merge takes the files of run --shard I/N --output FILE")
	}
	end := len(data) - sha256.Size
	if end < len(magic) || sha256.Sum256(data[:end]) != [sha256.Size]byte(data[end:]) {
		return nil, damaged
	}
	format, rest, _ := bytes.Cut(data[len(magic):end], []byte("\n"))
	if string(format) != strconv.Itoa(version) {
		return nil, diag.At(name, 0, "this shard is in format %.10q, and this release reads format %d; use the release that wrote it", format, version)
	}
	header, tally, _ := bytes.Cut(rest, []byte("\n"))
	f := &File{tally: tally}
	if err := json.Unmarshal(header, f); err != nil || f.Index < 0 || f.Index > f.Job.Shards || f.Job.Shards > limits.Shards {
		return nil, diag.At(name, 0, "this shard's header makes no sense; run it again")
	}
	return f, nil
}
