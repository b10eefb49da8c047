package scenarios_test

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/montegum/montegum/gum"
	"github.com/montegum/montegum/scenarios"
)

func TestOnlyLoadReadsDataFiles(t *testing.T) {
	const text = "model = 'y = V'\ninputs.V.observations = { file = 'readings.csv' }\n"
	dir := t.TempDir()
	for name, contents := range map[string]string{"mine.toml": text, "readings.csv": "V\n1\n2\n3\n"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(contents), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	path := filepath.Join(dir, "mine.toml")
	if _, err := scenarios.Parse(path, []byte(text)); err == nil {
		t.Error("Parse read a data file")
	}
	s, err := scenarios.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	m, err := s.Measurement()
	if err != nil {
		t.Fatal(err)
	}
	r, err := gum.Evaluate(m, 0.95)
	if err != nil {
		t.Fatal(err)
	}
	if b := r.Budgets[0]; b.Value != 2 || math.Abs(b.U*math.Sqrt(3)-1) > 1e-12 {
		t.Errorf("got %v with u = %v, want 2 with 1/√3", b.Value, b.U)
	}
}
