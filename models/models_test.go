package models_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/montegum/montegum/distributions"
	"github.com/montegum/montegum/gum"
	"github.com/montegum/montegum/mc"
	"github.com/montegum/montegum/models"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func normals(names ...string) (inputs []models.Input) {
	for _, name := range names {
		inputs = append(inputs, models.Input{Name: name, Distribution: must(distributions.Normal(10, 1))})
	}
	return inputs
}

func TestBudgets(t *testing.T) {
	ab, unit := []string{"a", "b"}, must(distributions.Normal(0, 1))
	student := must(distributions.StudentT(10, 1, 4))
	inf := math.Inf(1)
	for name, c := range map[string]struct {
		d             models.Definition
		value, u, dof float64
	}{
		"independent": {models.Definition{Equations: "y = a + b", Inputs: normals(ab...)}, 20, math.Sqrt2, inf},
		"r = 1":       {models.Definition{Equations: "y = a + b", Inputs: normals(ab...), Correlations: []models.Correlation{{Between: ab, R: 1}}}, 20, 2, inf},
		"r = -1":      {models.Definition{Equations: "y = a + b", Inputs: normals(ab...), Correlations: []models.Correlation{{Between: ab, R: -1}}}, 20, 0, inf},
		"a matrix in its own order": {models.Definition{Equations: "y = a + 2*b + 4*c", Inputs: normals("a", "b", "c"), Correlations: []models.Correlation{
			{Between: []string{"c", "a", "b"}, Matrix: [][]float64{{1, 0.5, 0}, {0.5, 1, 0}, {0, 0, 1}}},
		}}, 70, 5, inf},
		"a constant's correlation": {models.Definition{Equations: "y = a + b", Inputs: append(normals("a"), models.Input{Name: "b", Value: 5}),
			Correlations: []models.Correlation{{Between: ab, R: 0.9}}}, 15, 1, inf},
		"joint readings": {models.Definition{Equations: "y = a + b", Inputs: []models.Input{{Name: "a", Distribution: student}, {Name: "b", Distribution: student}},
			Correlations: []models.Correlation{{Between: ab, R: 0.5, Joint: true}}}, 20, math.Sqrt(3), 4},
		"components": {models.Definition{Equations: "y = a", Inputs: []models.Input{
			{Name: "a", Value: 7, Components: []models.Component{{Distribution: unit, U: 3, Dof: 81}, {Distribution: unit, U: 4}}},
		}}, 7, 5, 625},
		"a Go function": {models.Definition{Func: func(in, out []float64) { out[0] = in[0] * in[1] }, Inputs: normals(ab...),
			Outputs: []models.Output{{Name: "y"}}}, 100, 10 * math.Sqrt2, inf},
	} {
		b := must(gum.Evaluate(must(models.New(c.d)), 0.95)).Budgets[0]
		if !(math.Abs(b.Value-c.value) < 1e-12 && math.Abs(b.U-c.u) < 1e-7 && math.Abs(1/b.Dof-1/c.dof) < 1e-12) {
			t.Errorf("%s: got %v, u = %v, dof = %v; want %v, %v, %v", name, b.Value, b.U, b.Dof, c.value, c.u, c.dof)
		}
	}
}

func TestOutputsAreTheEndsUnlessPicked(t *testing.T) {
	d := models.Definition{Equations: "twice = 2*L\nside = L\narea = square(1)\nsquare(k) = k*side^2", Inputs: []models.Input{{Name: "L", Unit: "mm", Value: 1}}}
	if got, want := must(models.New(d)).Outputs(), []models.Output{{Name: "twice", Unit: "mm"}, {Name: "area", Unit: "m^2"}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	d.Outputs = []models.Output{{Name: "area", Unit: "ha", Description: "Floor"}, {Name: "side", Unit: "in"}}
	if got := must(models.New(d)).Outputs(); !slices.Equal(got, d.Outputs) {
		t.Errorf("got %v, want %v", got, d.Outputs)
	}
}

func TestWarnings(t *testing.T) {
	for equations, want := range map[string]string{
		"y = a + b": "",
		"y = a":     "does not use b",
		"y = solve((x - 1)*(x - 5)*(x - a), x, 0, 20) + b": "more than one root",
		`y = vapour_pressure("water", (a + b)*[40 K])`:     "Water",
	} {
		got := strings.Join(must(models.New(models.Definition{Equations: equations, Inputs: normals("a", "b")})).Warnings(), "\n")
		if (got == "") != (want == "") || !strings.Contains(got, want) {
			t.Errorf("%s warns %q, want %q", equations, got, want)
		}
	}
}

// uniform, on ±1, is a program's own distribution with a misleading name.
type uniform struct{ sign float64 }

func (uniform) Name() string               { return "normal" }
func (uniform) Mean() float64              { return 0 }
func (u uniform) StdDev() float64          { return u.sign / math.Sqrt(3) }
func (uniform) CDF(x float64) float64      { return max(0, min((x+1)/2, 1)) }
func (uniform) Quantile(p float64) float64 { return 2*p - 1 }

func TestOwnDistributionIsNotJudgedByItsName(t *testing.T) {
	m := must(models.New(models.Definition{
		Equations: "y = a", Inputs: append(normals("b"), models.Input{Name: "a", Distribution: uniform{1}}),
		Correlations: []models.Correlation{{Between: []string{"a", "b"}, R: 0.5}},
	}))
	// The end has a standard error of 2·√(0.025·0.975/1e5) = 0.001. A normal's is at 1.13.
	if end := must(mc.Run(t.Context(), m, mc.Options{Trials: 1e5})).Outputs[0].Symmetric[1]; math.Abs(end-0.95) > 0.005 {
		t.Errorf("the interval ends at %v, want 0.95", end)
	}
	if rows := must(gum.Evaluate(m, 0.95)).Budgets[0].Rows; rows[len(rows)-1].Distribution != "normal" {
		t.Errorf("the budget has lost the name: %+v", rows)
	}
}

func TestZeroMeasurementIsEmpty(t *testing.T) {
	var m models.Measurement
	if _, err := gum.Evaluate(&m, 0.95); err == nil || m.Outputs() != nil || m.Warnings() != nil {
		t.Errorf("got %v, %v and %v", err, m.Outputs(), m.Warnings())
	}
}

// Mistakes that a scenario can make too are tested in internal/scenario.
func TestMistakes(t *testing.T) {
	f, y := func(_, _ []float64) {}, []models.Output{{Name: "y"}}
	unit := must(distributions.Normal(0, 1))
	with := func(in models.Input) models.Definition {
		in.Name = "a"
		return models.Definition{Equations: "y = a", Inputs: []models.Input{in}}
	}
	for want, d := range map[string]models.Definition{
		"has no equation":                 {},
		"both Equations and a Func":       {Equations: "y = 1", Func: f, Outputs: y},
		"needs its Outputs":               {Func: f},
		"listed twice":                    {Equations: "y = 1", Outputs: append(y, y...)},
		"output y is listed twice":        {Func: f, Outputs: append(y, y...)},
		"negative StdDev":                 with(models.Input{Distribution: uniform{sign: -1}}),
		"defined twice":                   {Equations: "y = 1", Inputs: normals("\u00b5", "\u03bc")},
		"both a Value and a Distribution": with(models.Input{Value: 1, Distribution: unit}),
		"has no Distribution":             with(models.Input{Components: []models.Component{{}}}),
		"negative U":                      with(models.Input{Components: []models.Component{{Distribution: unit, U: -1}}}),
		"not a finite number":             with(models.Input{Value: math.NaN()}),
		"at least two inputs":             {Equations: "y = a", Inputs: normals("a"), Correlations: []models.Correlation{{}}},
		"between -1 and 1":                {Equations: "y = a", Inputs: normals("a", "b"), Correlations: []models.Correlation{{Between: []string{"a", "b"}, R: math.NaN()}}},
		"same degrees of freedom": {Equations: "y = a", Inputs: append(normals("a"), models.Input{Name: "b", Distribution: must(distributions.StudentT(0, 1, 4))}),
			Correlations: []models.Correlation{{Between: []string{"a", "b"}, Joint: true}}},
	} {
		if m, err := models.New(d); m != nil || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
