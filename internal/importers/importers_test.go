package importers

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/montegum/montegum/internal/importers/importtest"
	"github.com/montegum/montegum/internal/limits"
)

const (
	ours   = "# A comment, with commas, in it\ntitle = \"Area\"\nmodel = \"A = a*b\"\n[inputs]\na = { value = 1, u = 0.1 }\nb = { value = 2, u = 0.1 }\n"
	budget = "Source,Half-width,Distribution\nScale,1,Rectangular\nDrift,2,Rectangular\n"
)

var formats = []struct {
	text string
	want format
}{
	{ours, scenario},
	{"", scenario},
	{"Just some words.", scenario},
	{"model = \"\"\"\nnbVar=2\nmode: x\n", scenario},
	{"modle = “y = f(a, b)”\n[inptus]\na = { value = 1,5, u = 0,1 }\nb = { value = 1,5 }", scenario},
	{"title: Area\nmodel = \"A = a*b\"\n[inputs.a]\nobservations = [\n1, 2,\n3, 4,\n5, 6,\n7, 8,\n]", scenario},
	{"  [[fits]]\n1, 2\n3, 4\n5, 6", scenario},
	{budget, table},
	{"Rows: pressure\nmodel = a + b\n\n" + strings.ReplaceAll(budget, ",", "\t"), table},
	{"Lab: North\nmode: DC;;\n" + strings.ReplaceAll(budget, ",", ";"), table},
	{"sep=;\n[draft];;\n" + strings.ReplaceAll(budget, ",", ";"), table},
	{"# Saved\n---\n- description: 'a, b\n    [inputs]\n    c, d'\n  functions: []", suncalProject},
	{"- GBL: 0\n  mode: risk", suncalProject},
	{"[\n {\"functions\": []}]", suncalProject},
	{"version=1.5\nseed=5\nnbVar=1", nistConfiguration},
	{"nbVar = 1", nistConfiguration},
}

func TestContentDecides(t *testing.T) {
	for _, c := range formats {
		for _, name := range []string{"-", "f.toml", "f.txt"} {
			if got := recognise(name, c.text); got != c.want {
				t.Errorf("%s: format %d, want %d, for\n%s", name, got, c.want, c.text)
			}
		}
	}
	for _, name := range []string{"f.csv", "f.yaml", "f.um"} {
		if s, err := Convert(name, []byte(ours)); s != nil || err != nil {
			t.Errorf("a scenario called %s gives %v, %v", name, s, err)
		}
	}
}

func TestNameDecidesWhereContentCannot(t *testing.T) {
	if recognise("f.CSV", "Budget") != table || recognise("f.yaml", "inputs: []") != suncalProject {
		t.Error("a broken file is not sent to the reader that its name asks for")
	}
}

func samples(t testing.TB) map[string][]byte {
	paths, _ := filepath.Glob("testdata/*.*")
	files := map[string][]byte{}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		files[path] = data
	}
	if len(files) == 0 {
		t.Fatal("no samples")
	}
	return files
}

func TestHoweverSaved(t *testing.T) {
	for name, data := range samples(t) {
		want, err := Convert(name, data)
		if err != nil {
			t.Fatal(err)
		}
		utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().Bytes(data)
		windows, _ := charmap.Windows1252.NewEncoder().Bytes(bytes.ReplaceAll(data, []byte("\n"), []byte("\r\n")))
		for i, saved := range [][]byte{utf16, windows, append([]byte("\ufeff"), data...), bytes.TrimSpace(data)} {
			if got, err := Convert("-", saved); err != nil || got.TOML != want.TOML {
				t.Errorf("%s saved in way %d gives %v, %v", name, i, got, err)
			}
		}
	}
}

func TestSizeLimit(t *testing.T) {
	s, err := Convert("f", []byte("functions: []\n"+strings.Repeat(" ", limits.ScenarioBytes)))
	importtest.Says(t, s, err, "f: … 4 MiB")
}

func FuzzConvert(f *testing.F) {
	for _, data := range samples(f) {
		f.Add(data)
	}
	for _, c := range formats {
		f.Add([]byte(c.text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if s, err := Convert("f", data); s != nil || err != nil {
			importtest.Sound(t, "f", s, err)
		}
	})
}

// Every run pays for this.
func BenchmarkScenario(b *testing.B) {
	data := []byte(ours)
	for b.Loop() {
		Convert("f.toml", data)
	}
}
