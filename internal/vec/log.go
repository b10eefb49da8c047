package vec

import "math"

const (
	oneBits = 1023 << 52
	twoBits = 1024 << 52
)

// isNormal reports whether x is positive, finite and not subnormal.
func isNormal(x float64) bool { return math.Float64bits(x)-1<<52 < 2046<<52 }

// split returns e and m with x = m·2^e and √½ ≤ m < √2, for a normal x.
func split(x float64) (e, m float64) {
	moved := math.Float64bits(x) + (oneBits - sqrtHalfBits)
	return float64(int64(moved>>52) - 1023), math.Float64frombits(moved&(1<<52-1) + sqrtHalfBits)
}

// splitAny is split for any positive finite x.
func splitAny(x float64) (e, m float64) {
	if isNormal(x) {
		return split(x)
	}
	e, m = split(x * 0x1p54)
	return e - 54, m
}

// edgeOfLog returns the logarithm of x, to any base, unless x is positive and finite.
func edgeOfLog(x float64) (y float64, isEdge bool) {
	switch {
	case x == 0:
		return math.Inf(-1), true
	case x < 0:
		return math.NaN(), true
	}
	return x, !(x <= math.MaxFloat64)
}

// Ln returns the natural logarithm of x, with the same bits as Set.Ln.
func Ln(x float64) float64 {
	if y, isEdge := edgeOfLog(x); isEdge {
		return y
	}
	return lnSplit(splitAny(x))
}

// lnSplit uses ln m = 2 artanh s, where s = f/(2 + f) and f = m − 1 is exact. Writing
// 2s as f − s·f leaves the rounding of s in the smaller term.
func lnSplit(e, m float64) float64 {
	f := m - 1
	s := f / (m + 1)
	z := s * s
	return math.FMA(e, math.Ln2, math.FMA(-s, math.FMA(-z, lnTail(z), f), f))
}

func lnGo(dst, a []float64) {
	for i, x := range a[:len(dst)] {
		if isNormal(x) {
			dst[i] = lnSplit(split(x))
		} else {
			dst[i] = Ln(x)
		}
	}
}

// lnFine returns ln x = high + low to about 63 bits, for a positive finite x. It sums
// e·ln 2 + 2s + s³·q, and gathers every rounding error that matters in rest.
func lnFine(x float64) (high, low float64) {
	e, m := splitAny(x)
	f := m - 1
	s := f / (m + 1)
	z := float64(s * s)
	// The remainder of the division changes the logarithm by itself over 1 + s.
	rest := math.FMA(-s, f, math.FMA(s, -2, f))
	rest = math.FMA(-rest, s, rest)
	rest = math.FMA(rest, math.FMA(z, z, z), rest)

	tail := lnFineTail(z)
	q := math.FMA(z, tail, 2.0/3)
	qLow := math.FMA(z, tail, 2.0/3-q) + twoThirdsLow
	cube := float64(z * s)
	rest = math.FMA(cube, qLow, rest)
	rest = math.FMA(math.FMA(math.FMA(s, s, -z), s, math.FMA(z, s, -cube)), q, rest)

	twice := s + s
	sum := math.FMA(cube, q, twice)
	rest += math.FMA(cube, q, twice-sum)
	high = math.FMA(e, ln2High, sum)
	return high, math.FMA(e, ln2Low, math.FMA(e, ln2High, -high)+sum+rest)
}

// logGo sets dst = (factor + factorLow)·ln a.
func logGo(dst, a []float64, factor, factorLow float64) {
	for i, x := range a[:len(dst)] {
		y, isEdge := edgeOfLog(x)
		if !isEdge {
			high, low := lnFine(x)
			y = math.FMA(high, factor, math.FMA(high, factorLow, low*factor))
		}
		dst[i] = y
	}
}
