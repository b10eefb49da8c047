// Package sheet turns an uncertainty budget kept in a spreadsheet into a
// scenario, and checks the sheet's arithmetic. docs/spreadsheets.md gives the rules.
package sheet

import (
	"fmt"

	"github.com/montegum/montegum/internal/diag"
	"github.com/montegum/montegum/internal/figures"
	"github.com/montegum/montegum/internal/importers/imported"
	"github.com/montegum/montegum/internal/limits"
	"github.com/montegum/montegum/internal/tables"
)

const (
	headerWithin = 1000    // rows of the top of a sheet
	maxRows      = 200_000 // in all budgets of a file
)

// A budget is one table, which gives one output.
type budget struct {
	*tables.Table
	report *imported.Scenario

	top, body, end int // rows: the header's first, and those below it
	header         int // the header's last row
	columns        []*column
	title          string

	sources      []*source
	correlations []correlation
	totals
	ours bool // written by Montegum

	name, unit string // of the output
	terms      []term
}

// Convert reads the budgets in a CSV, TSV or XLSX file. The name is for messages.
func Convert(name string, data []byte) (*imported.Scenario, error) {
	ts, err := tables.Read(name, data)
	if err != nil {
		return nil, err
	}
	report := &imported.Scenario{}
	var budgets []*budget
	rows, found := 0, false
	for _, t := range ts {
		inSheet := findBudgets(t, report)
		if len(inSheet) == 0 {
			report.Notef("The sheet %q holds no budget and was not read.", t.Sheet)
		} else if err := inSheet[0].readPreamble(); err != nil {
			return nil, err
		}
		for _, b := range inSheet {
			found = true
			if rows += b.end - b.top; rows > maxRows {
				return nil, diag.At(name, 0, "the budgets have more than the limit of %s rows; keep readings on another sheet", figures.Count(maxRows))
			}
			if err := b.read(); err != nil {
				return nil, err
			}
			if len(b.sources) == 0 {
				report.Warnf("The table at %s has no sources of uncertainty and was skipped.", b.place(b.top))
			} else if budgets = append(budgets, b); len(budgets) > limits.Outputs {
				return nil, diag.At(name, 0, "the file has more than the limit of %d budgets; split it", limits.Outputs)
			}
		}
	}
	if !found {
		return nil, diag.At(name, 0, "no uncertainty budget was found; it needs a header row that names its columns, "+
			"such as Source, Half-width, Distribution, Divisor, Standard uncertainty and Sensitivity")
	}
	if len(budgets) == 0 {
		return nil, diag.At(name, 0, "the budget has no sources of uncertainty; put a row for each below the header")
	}
	report.Notef("A table is already linear, so only its distributions and its arithmetic are tested, not the model behind it.")
	if err := write(report, budgets); err != nil {
		return nil, err
	}
	return report, nil
}

// findBudgets cuts a table at its header rows.
func findBudgets(t *tables.Table, report *imported.Scenario) (budgets []*budget) {
	for i := 0; i < min(t.Len(), headerWithin) || len(budgets) > 0 && i < min(t.Len(), maxRows); i++ {
		if !isHeader(t.Row(i)) {
			continue
		}
		b := &budget{Table: t, report: report, top: i, end: t.Len()}
		b.readHeader()
		if len(budgets) > 0 {
			budgets[len(budgets)-1].end = b.top
		}
		if last := len(budgets) - 1; last >= 0 && budgets[last].continuesAs(b) {
			budgets[last].end = t.Len()
		} else {
			budgets = append(budgets, b)
		}
		i = b.body - 1
	}
	return budgets
}

// continuesAs reports whether next only repeats the header, as between Type A
// and Type B sources, with no total in between.
func (b *budget) continuesAs(next *budget) bool {
	if len(b.columns) != len(next.columns) || next.top-b.top > 200 || b.end <= b.body {
		return false
	}
	for i, c := range b.columns {
		if c.index != next.columns[i].index || c.header != next.columns[i].header {
			return false
		}
	}
	for i := b.body; i < b.end; i++ {
		if !isHeader(b.Row(i)) && (b.closingKind(i) != notClosing || b.isBareResult(i)) {
			return false
		}
	}
	return true
}

func (b *budget) read() error {
	if err := b.settleColumns(); err != nil {
		return err
	}
	if err := b.readRows(); err != nil || len(b.sources) == 0 {
		return err
	}
	b.describeColumns()
	b.chooseUnit()
	for _, s := range b.sources {
		if err := b.evaluate(s); err != nil {
			return err
		}
	}
	return nil
}

func (b *budget) place(row int) string { return b.Place(b.Line(row)) }

// about starts a sentence on a row: `Row 4 (Barometer)`.
func (b *budget) about(row int) string {
	place := b.place(row)
	place = string(place[0]-'a'+'A') + place[1:]
	if label := b.label(row); label != "" {
		return fmt.Sprintf("%s (%s)", place, tables.Brief(label))
	}
	return place
}

// refuse returns a mistake in a whole row.
func (b *budget) refuse(row int, format string, args ...any) error {
	about := b.about(row)
	return diag.At(b.File, b.Line(row), "%c%s: %s", about[0]-'A'+'a', about[1:], fmt.Sprintf(format, args...))
}
