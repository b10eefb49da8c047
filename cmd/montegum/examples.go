package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/montegum/montegum/internal/diag"
	"github.com/montegum/montegum/internal/report"
	"github.com/montegum/montegum/scenarios"
)

func (c *console) examplesCommand() *cobra.Command {
	return &cobra.Command{
		Use:               "examples [NAME]",
		Short:             "List the built-in scenarios, or print one to start from",
		Example:           "  montegum examples dumas > mine.toml",
		Args:              arguments(0, 1, ""),
		ValidArgsFunction: completeScenario,
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return c.write("", listExamples)
			}
			e, ok := scenarios.Find(args[0])
			if !ok {
				return fmt.Errorf("there is no example %q; %s", args[0], diag.Suggest(args[0], exampleNames(), "montegum examples lists them"))
			}
			_, err := io.WriteString(c.out, e.Text)
			return err
		},
	}
}

func exampleNames() (names []string) {
	for _, e := range scenarios.Examples() {
		names = append(names, e.Name)
	}
	return names
}

func listExamples(w io.Writer) error {
	all := scenarios.Examples()
	for _, group := range [][2]string{{"main", "Start here"}, {"laboratory", "Laboratory models"}, {"published", "Published cases"}} {
		var rows [][]string
		for _, e := range all {
			if e.Group == group[0] {
				rows = append(rows, []string{e.Name, e.Title})
			}
		}
		if err := report.Table(w, []string{group[1], ""}, rows); err != nil {
			return err
		}
		fmt.Fprintln(w)
	}
	_, err := fmt.Fprintln(w, "Run one with: montegum run NAME\nCopy one with: montegum examples NAME > mine.toml")
	return err
}
