package scenarios_test

import (
	"context"
	"fmt"

	"github.com/montegum/montegum/gum"
	"github.com/montegum/montegum/mc"
	"github.com/montegum/montegum/scenarios"
)

func Example() {
	dumas, _ := scenarios.Find("dumas")
	s, err := scenarios.Parse(dumas.Name, []byte(dumas.Text)) // or scenarios.Load("mine.toml")
	if err != nil {
		fmt.Println(err)
		return
	}
	m, err := s.Measurement()
	if err != nil {
		fmt.Println(err)
		return
	}
	options := s.Options()
	linear, _ := gum.Evaluate(m, options.Coverage)
	trials, _ := mc.Run(context.Background(), m, options)
	fmt.Printf("%.2f ± %.2f %s: %s\n", linear.Budgets[0].Value, linear.Budgets[0].Expanded, m.Outputs()[0].Unit, trials.Outputs[0].Verdict)
	// Output: 86.81 ± 0.75 g/mol: validated
}
