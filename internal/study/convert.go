package study

import (
	"github.com/montegum/montegum/gum"
	"github.com/montegum/montegum/internal/result"
)

func convert(b *gum.Budget) *result.GUM {
	if b == nil {
		return nil
	}
	g := &result.GUM{Value: b.Value, U: b.U, Dof: b.Dof, K: b.K, Expanded: b.Expanded, Interval: b.Interval, WorstCase: b.WorstCase, USecondOrder: b.USecondOrder, UIndependent: b.UIndependent}
	for _, r := range b.Rows {
		g.Budget = append(g.Budget, result.Row(r))
	}
	return g
}
