package gum_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/montegum/montegum/distributions"
	"github.com/montegum/montegum/gum"
	"github.com/montegum/montegum/models"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func input(name string, value, u, dof float64) models.Input {
	return models.Input{Name: name, Distribution: must(distributions.StudentT(value, u, dof))}
}

func evaluate(d models.Definition) *gum.Result { return must(gum.Evaluate(must(models.New(d)), 0.95)) }

func near(t *testing.T, what string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) && got != want {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}

var inf = math.Inf(1)

func TestEffectiveDegreesOfFreedom(t *testing.T) {
	// The example of GUM G.4.1, whose 19.0 is 18.9987 before rounding.
	b := evaluate(models.Definition{Equations: "y = a + b + c", Inputs: []models.Input{input("a", 0, 0.25, 9), input("b", 0, 0.57, 4), input("c", 0, 0.82, 14)}}).Budgets[0]
	near(t, "dof", b.Dof, 18.9987, 1e-5)
	near(t, "k", b.K, 2.100922, 1e-6) // t for 18
}

func TestCorrelation(t *testing.T) {
	d := models.Definition{Equations: "sum = a + 2*b\ndifference = a - b", Inputs: []models.Input{input("a", 1, 0.3, inf), input("b", 1, 0.3, inf)}}
	for _, r := range []float64{-1, -0.5, 0.9, 1} {
		d.Correlations = []models.Correlation{{Between: []string{"a", "b"}, R: r}}
		result := evaluate(d)
		sum := result.Budgets[0]
		near(t, "u(a + 2b)", sum.U, 0.3*math.Sqrt(5+4*r), 1e-14)
		near(t, "u(a − b)", result.Budgets[1].U, 0.3*math.Sqrt(2-2*r), 1e-14)
		near(t, "u without r", sum.UIndependent, 0.3*math.Sqrt(5), 1e-14)
		near(t, "the share of b", sum.Rows[1].Share, (4+2*r)/(5+4*r), 1e-14)
		near(t, "the covariance", result.Covariance[0][1], 0.09*(r-1), 1e-14)
	}
}

func TestJointInputsAreOneTermAndOthersGetAWarning(t *testing.T) {
	d := models.Definition{Equations: "y = a + b + c", Inputs: []models.Input{input("a", 0, 1, 4), input("b", 0, 1, 4), input("c", 0, 1, inf)}}
	d.Correlations = []models.Correlation{{Between: []string{"a", "b"}, R: 0.5, Joint: true}}
	joint := evaluate(d)
	near(t, "dof", joint.Budgets[0].Dof, 16/(9.0/4), 1e-14)
	d.Correlations[0].Joint = false
	if typed := evaluate(d); len(joint.Warnings) > 0 || len(typed.Warnings) != 1 || !strings.Contains(typed.Warnings[0], "does not apply") {
		t.Errorf("warnings %q for joint readings, and %q for a typed r", joint.Warnings, typed.Warnings)
	}
}

func TestSecondOrderAndWorstCase(t *testing.T) {
	b := evaluate(models.Definition{Equations: "y = a*b", Inputs: []models.Input{
		input("a", 2, 0.5, inf), {Name: "b", Distribution: must(distributions.Rectangular(3, 0.6))},
	}}).Budgets[0]
	near(t, "second-order u", b.USecondOrder, math.Sqrt(9*0.25+4*0.12+0.25*0.12), 1e-14) // exact for a product
	near(t, "worst case", b.WorstCase, 3*0.5*1.959963984540054+2*0.6, 1e-14)
}

func TestNoDerivative(t *testing.T) {
	inputs := []models.Input{input("a", 0, 1, inf), input("b", 0, 1, inf)}
	for equations, exists := range map[string]bool{
		"y = abs(a) + b": false, "y = hypot(a, b)": false, "y = max(a, b)": false, "y = if(a < 0, 1, 2) + b": false, "y = floor(a) + b": false,
		"y = sin(a)/a + b": false, "y = cbrt(a) + b": false, "y = a*abs(a) + b": true, "y = if(a < 0, a, a + a^2) + b": true, "y = abs(a + 1) + b": true,
	} {
		if r := evaluate(models.Definition{Equations: equations, Inputs: inputs}); (r.Budgets[0] != nil) != exists || (len(r.Warnings) == 0) != exists {
			t.Errorf("%s: budget %v, warnings %q", equations, r.Budgets[0], r.Warnings)
		}
	}
	kinked := models.Definition{Func: func(x, y []float64) { y[0] = math.Abs(x[0]) + x[1] }, Inputs: inputs, Outputs: []models.Output{{Name: "y"}}}
	if b := evaluate(kinked).Budgets[0]; b != nil {
		t.Errorf("a Go function with a kink has the budget %v", b)
	}
}

func TestExtremeScales(t *testing.T) {
	for _, scale := range []float64{1e-200, 1e200} {
		b := evaluate(models.Definition{Equations: "y = a + b", Inputs: []models.Input{input("a", 0, 3*scale, inf), input("b", 0, 4*scale, inf)}}).Budgets[0]
		near(t, "u", b.U, 5*scale, 1e-14)
	}
}

func Example() {
	voltage, _ := distributions.Normal(5.000, 0.003)
	current, _ := distributions.Rectangular(20.00, 0.02)
	m, err := models.New(models.Definition{
		Equations: "R = V/I",
		Inputs:    []models.Input{{Name: "V", Unit: "V", Distribution: voltage}, {Name: "I", Unit: "mA", Distribution: current}},
		Outputs:   []models.Output{{Name: "R", Unit: "ohm"}},
	})
	if err != nil {
		fmt.Println(err)
		return
	}
	result, _ := gum.Evaluate(m, 0.95)
	b := result.Budgets[0]
	fmt.Printf("R = %.2f ± %.2f ohm, k = %.2f\n", b.Value, b.Expanded, b.K)
	for _, row := range b.Rows {
		fmt.Printf("%s: %.0f %%\n", row.Input, 100*row.Share)
	}
	// Output:
	// R = 250.00 ± 0.41 ohm, k = 1.96
	// V: 52 %
	// I: 48 %
}
