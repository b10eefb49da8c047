package vec

import "math"

// Value i is added to partial sum i mod momentLanes (or dotLanes) in every set,
// which fixes the rounding.
const (
	momentLanes = 8
	dotLanes    = 16
)

type (
	momentSums [4 * momentLanes]float64
	dotSums    [dotLanes]float64
)

// spare is the room that Keep and Tails need to store a whole vector at the end.
const spare = 8

// whole returns how much of y the vector kernels take; their twins do the rest.
func whole(y []float64) int { return len(y) &^ (Step - 1) }

// Moments returns the sums of d, d², d³ and d⁴, where d = (y − centre)·scale.
func (set *Set) Moments(y []float64, centre, scale float64) [4]float64 {
	var sums momentSums
	n := whole(y)
	set.moments(&sums, y[:n], centre, scale)
	if n < len(y) {
		momentsGo(&sums, y[n:], centre, scale)
	}
	var total [4]float64
	for p := range total {
		total[p] = sum8(sums[p*momentLanes:])
	}
	return total
}

// Dot returns the sum of ((a − ca)·sa)·((b − cb)·sb).
func (set *Set) Dot(a, b []float64, ca, sa, cb, sb float64) float64 {
	checkLengths(0, len(b)-len(a))
	var sums dotSums
	n := whole(a)
	set.dot(&sums, a[:n], b, ca, sa, cb, sb)
	dotGo(&sums, a[n:], b[n:], ca, sa, cb, sb)
	return sum8(sums[:]) + sum8(sums[8:])
}

// CountInside returns how many values satisfy lo ≤ y ≤ hi.
func (set *Set) CountInside(y []float64, lo, hi float64) int {
	n := whole(y)
	return set.countInside(y[:n], lo, hi) + countInsideGo(y[n:], lo, hi)
}

// Keep copies the values with lo ≤ y ≤ hi to dst, in order, and returns how many
// there are. It needs, and may overwrite, the first len(y)+8 places of dst.
func (set *Set) Keep(dst, y []float64, lo, hi float64) int {
	checkLengths(0, len(dst)-len(y)-spare)
	n := whole(y)
	kept := set.keep(y[:n], dst, lo, hi)
	return kept + keepGo(y[n:], dst[kept:], lo, hi)
}

// Tails copies the values y ≤ lowCut to low and y ≥ highCut to high, in order, and
// returns how many there are. It needs, and may overwrite, the first len(y)+8
// places of each. The three slices may not overlap.
func (set *Set) Tails(low, high, y []float64, lowCut, highCut float64) (nLow, nHigh int) {
	checkLengths(0, min(len(low), len(high))-len(y)-spare)
	n := whole(y)
	nLow, nHigh = set.tails(y[:n], low, high, lowCut, highCut)
	moreLow, moreHigh := tailsGo(y[n:], low[nLow:], high[nHigh:], lowCut, highCut)
	return nLow + moreLow, nHigh + moreHigh
}

func sum8(s []float64) float64 {
	_ = s[7]
	return ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]))
}

func momentsGo(sums *momentSums, y []float64, centre, scale float64) {
	for i, v := range y {
		l := i & (momentLanes - 1)
		d := float64((v - centre) * scale)
		square := float64(d * d)
		sums[l] += d
		sums[l+momentLanes] += square
		sums[l+2*momentLanes] = math.FMA(square, d, sums[l+2*momentLanes])
		sums[l+3*momentLanes] = math.FMA(square, square, sums[l+3*momentLanes])
	}
}

func dotGo(sums *dotSums, a, b []float64, ca, sa, cb, sb float64) {
	b = b[:len(a)]
	for i := range a {
		l := i & (dotLanes - 1)
		sums[l] = math.FMA((a[i]-ca)*sa, (b[i]-cb)*sb, sums[l])
	}
}

// count compiles without a branch, which random data would defeat.
func count(holds bool) int {
	if holds {
		return 1
	}
	return 0
}

func countInsideGo(y []float64, lo, hi float64) (n int) {
	for _, v := range y {
		n += count(lo <= v) & count(v <= hi)
	}
	return n
}

func keepGo(y, dst []float64, lo, hi float64) (n int) {
	for _, v := range y {
		dst[n] = v
		n += count(lo <= v) & count(v <= hi)
	}
	return n
}

func tailsGo(y, low, high []float64, lowCut, highCut float64) (nLow, nHigh int) {
	for _, v := range y {
		low[nLow], high[nHigh] = v, v
		nLow += count(v <= lowCut)
		nHigh += count(v >= highCut)
	}
	return nLow, nHigh
}
