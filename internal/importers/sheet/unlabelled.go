package sheet

import (
	"math"
	"slices"
	"strings"
)

// recogniseTotals finds the totals whose labels do not say what they are, such
// as "CMC", a word of another language or nothing. Taken as sources, they would
// inflate the result.
func (b *budget) recogniseTotals(kinds []closing) {
	r := contributionColumn
	if !b.hasColumn(r) {
		r = standardColumn
	}
	var tail []int // the rows with a lone figure since the last full source
	full := 0
	for i := b.body; i < b.end; i++ {
		if kinds[i] != notClosing || !b.hasFigure(i, r) {
			continue
		}
		if b.hasLoneFigure(i) {
			tail = append(tail, i)
		} else {
			tail, full = nil, full+1
		}
	}
	var above interval // the root sum of squares so far
	sources, closed := 0, false
	for i := b.body; i < b.end; i++ {
		closed = closed || kinds[i] == combinedRow
		f, err := b.number(b.cell(i, r), true)
		if kinds[i] != notClosing || err != nil {
			continue
		}
		last := slices.Contains(tail[max(len(tail)-2, 0):], i)
		text := b.label(i) + " " + b.cell(i, distributionColumn).Text
		switch sums := last && !closed && sources > 1 && f.Value > 0 && above.admits(f, 0); {
		case last && closed && !slices.Contains(kinds, expandedRow) && (coverageFactorIn(text).Value > 1 || coverageIn(text) > 0):
			kinds[i] = expandedRow
			b.report.Notef("%s was taken as the expanded uncertainty.", b.about(i))
		case sums && full > 0 && !slices.Contains(kinds[i:], combinedRow):
			kinds[i], closed = combinedRow, true
			b.report.Warnf("%s equals the root sum of squares of the rows above, and was taken as their total; if it is a source, give its distribution and divisor.", b.about(i))
		case sums && !slices.Contains(kinds[i:], combinedRow):
			b.report.Warnf("%s equals the root sum of squares of the rows above, but was taken as a source; if it is their total, label it Combined standard uncertainty.", b.about(i))
		}
		sources++
		above = interval{math.Hypot(above.mid, f.Value), math.Hypot(above.half, f.rounding())}
	}
}

// hasLoneFigure reports whether a row has an uncertainty, but nothing else that a source has.
func (b *budget) hasLoneFigure(row int) bool {
	if d, _ := parseDistribution(b.cell(row, distributionColumn).Text); d.name != "" && (d.name != "normal" || !b.hasColumn(widthColumn) && !b.hasColumn(sensitivityColumn)) {
		return false
	}
	return !b.filled(row, estimateColumn) && !b.filled(row, widthColumn) && !b.filled(row, sensitivityColumn) &&
		!(b.filled(row, standardColumn) && b.filled(row, contributionColumn))
}

// withoutRelative drops the word from "Relative combined uncertainty" where the
// whole budget is relative, as that is then its total.
func (b *budget) withoutRelative(label string) string {
	c := b.column(contributionColumn)
	if c == nil {
		c = b.column(standardColumn)
	}
	if c == nil || !isRatio(c.unit) && roleOf(c.header) != relativeColumn {
		return label
	}
	return strings.NewReplacer("Relative ", "", "relative ", "", "RELATIVE ", "").Replace(label)
}
