package distributions

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/montegum/montegum/internal/vec"
)

var update = flag.Bool("update", false, "rewrite testdata/streams.golden")

// A change in these draws changes every result that a user has recorded with its seed.
func TestStreamsAreFrozen(t *testing.T) {
	const path = "testdata/streams.golden"
	var got strings.Builder
	for _, s := range usual() {
		draws := blocks(s.Distribution, vec.Best(), 8*vec.Block)
		fmt.Fprintf(&got, "%-17s %s %v\n", s.label, digest(draws), draws[:2])
	}
	if *update {
		if err := os.WriteFile(path, []byte(got.String()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	want, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(got.String()) {
		if !strings.Contains(string(want), strings.TrimSpace(line)) {
			t.Errorf("not in %s: %s", path, line)
		}
	}
}
