package mc_test

import (
	"context"
	"fmt"

	"github.com/montegum/montegum/distributions"
	"github.com/montegum/montegum/mc"
	"github.com/montegum/montegum/models"
)

// The linear budget of a rectangular input is ±1.13, but 95 % lie within ±0.95.
func Example() {
	x, _ := distributions.Rectangular(10, 1)
	m, err := models.New(models.Definition{Equations: "y = x", Inputs: []models.Input{{Name: "x", Distribution: x}}})
	if err != nil {
		fmt.Println(err)
		return
	}
	result, err := mc.Run(context.Background(), m, mc.Options{Seed: 1})
	if err != nil {
		fmt.Println(err)
		return
	}
	y := result.Outputs[0]
	fmt.Printf("u = %.2f, interval %.2f: the budget is %s\n", y.U, y.Symmetric, y.Verdict)
	// Output: u = 0.58, interval [9.05 10.95]: the budget is not validated
}

// Any Go function can be the model. The square of a standard normal variable is
// chi-squared, with mean 1 and 95 % of it below 3.84.
func Example_function() {
	x, _ := distributions.Normal(0, 1)
	m, err := models.New(models.Definition{
		Func:    func(inputs, outputs []float64) { outputs[0] = inputs[0] * inputs[0] },
		Inputs:  []models.Input{{Name: "x", Distribution: x}},
		Outputs: []models.Output{{Name: "y"}},
	})
	if err != nil {
		fmt.Println(err)
		return
	}
	result, err := mc.Run(context.Background(), m, mc.Options{Trials: 1e6, Seed: 1})
	if err != nil {
		fmt.Println(err)
		return
	}
	y := result.Outputs[0]
	fmt.Printf("mean %.1f, shortest interval %.1f\n", y.Mean, y.Shortest)
	// Output: mean 1.0, shortest interval [0.0 3.8]
}
