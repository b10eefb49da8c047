package models_test

import (
	"fmt"
	"log"

	"github.com/montegum/montegum/distributions"
	"github.com/montegum/montegum/gum"
	"github.com/montegum/montegum/models"
)

func Example() {
	mass, err := distributions.Normal(24.96, 0.03)
	if err != nil {
		log.Fatal(err)
	}
	flask, err := distributions.Rectangular(0, 0.04)
	if err != nil {
		log.Fatal(err)
	}
	m, err := models.New(models.Definition{
		Equations: "rho = m/V",
		Inputs: []models.Input{
			{Name: "m", Unit: "g", Distribution: mass},
			{Name: "V", Unit: "mL", Value: 25, Components: []models.Component{{Name: "flask", Distribution: flask}}},
		},
		Outputs: []models.Output{{Name: "rho", Unit: "kg/m^3"}},
	})
	if err != nil {
		log.Fatal(err)
	}
	r, err := gum.Evaluate(m, 0.95)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f %s, u = %.1f\n", r.Budgets[0].Value, m.Outputs()[0].Unit, r.Budgets[0].U)
	// Output: 998.4 kg/m^3, u = 1.5
}

func ExampleNew_mistakes() {
	_, err := models.New(models.Definition{
		Equations: "area = length*widht\nsum = length + [1 s]",
		Inputs:    []models.Input{{Name: "length", Unit: "m", Value: 2}, {Name: "width", Unit: "m", Value: 1}},
	})
	fmt.Println(err)
	// Output:
	// model:1: unknown name "widht"; did you mean "width"?
	// model:2: cannot add a time (s) to a length (m); check the equation and the units of its inputs
}
