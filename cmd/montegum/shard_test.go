package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// inProcess runs a command line, and returns its status and what it printed.
func inProcess(args ...string) (status int, stdout, stderr string) {
	var out, complaints strings.Builder
	status = execute(args, strings.NewReader(""), &out, &complaints)
	return status, out.String(), complaints.String()
}

func succeeding(t *testing.T, args ...string) string {
	t.Helper()
	status, stdout, stderr := inProcess(args...)
	if status != 0 {
		t.Fatalf("%q exits with %d: %s", args, status, stderr)
	}
	return stdout
}

func expectRefusal(t *testing.T, want string, args ...string) {
	t.Helper()
	if status, stdout, stderr := inProcess(args...); status != 2 || stdout != "" || !strings.Contains(stderr, want) {
		t.Errorf("%q exits with %d and %q, want 2 and %q", args, status, stderr, want)
	}
}

// expectSameBits compares two JSON reports, digit for digit but for their timing.
func expectSameBits(t *testing.T, got, want string) {
	t.Helper()
	untimed := func(report string) string {
		var parts map[string]json.RawMessage
		if err := json.Unmarshal([]byte(report), &parts); err != nil {
			t.Fatalf("%v in %q", err, report)
		}
		delete(parts, "timing")
		return fmt.Sprintf("%s", parts)
	}
	if untimed(got) != untimed(want) {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}

func TestMergeReportsLikeRunAndSweep(t *testing.T) {
	for _, command := range []string{"run", "sweep"} {
		dir := t.TempDir()
		job := []string{command, "pressure", "--trials=1e5", "--seed=3", "--set=P0=100"}
		merge := []string{"merge"}
		for _, i := range []string{"3", "1", "2"} {
			merge = append(merge, filepath.Join(dir, i))
			succeeding(t, append(job, "--shard", i+"/3", "--output", filepath.Join(dir, i))...)
		}
		expectSameBits(t, succeeding(t, append(merge, "--format=json")...), succeeding(t, append(job, "--format=json")...))

		page, picture := filepath.Join(dir, "report.html"), filepath.Join(dir, "plot.svg")
		succeeding(t, append(merge, "--output", page, "--plot", picture)...)
		for _, path := range []string{page, picture} {
			if data, err := os.ReadFile(path); !strings.Contains(string(data), "<svg") {
				t.Errorf("%s holds no figure: %v", path, err)
			}
		}
		expectRefusal(t, "shard 2/3 is missing", merge[:3]...)
		expectRefusal(t, "would be overwritten", append(merge, "--format=json", "--output", merge[1])...)
	}
}

func TestShardFlagMistakes(t *testing.T) {
	t.Chdir(t.TempDir())
	for flags, want := range map[string]string{
		"--shard 1/2 -o f":                            "needs a fixed number of trials",
		"--trials 1e4 --shard 0/2 -o f":               "I from 1 to N",
		"--trials 1e4 --shard 3/2 -o f":               "I from 1 to N",
		"--trials 1e4 --shard 1/2":                    "add --output FILE",
		"--trials 1e4 --shard 1/2 -o f --format json": "a shard is no report",
	} {
		expectRefusal(t, want, strings.Fields("run dumas "+flags)...)
	}
}
