package vec

import "math"

func (set *Set) add(dst, a, b []float64) {
	checkLengths(len(dst), min(len(dst), len(a), len(b)))
	addGo(dst, a, b)
}

func (set *Set) sub(dst, a, b []float64) {
	checkLengths(len(dst), min(len(dst), len(a), len(b)))
	subGo(dst, a, b)
}

func (set *Set) mul(dst, a, b []float64) {
	checkLengths(len(dst), min(len(dst), len(a), len(b)))
	mulGo(dst, a, b)
}

func (set *Set) div(dst, a, b []float64) {
	checkLengths(len(dst), min(len(dst), len(a), len(b)))
	divGo(dst, a, b)
}

func (set *Set) affine(dst, a []float64, k, c float64) {
	checkLengths(len(dst), min(len(dst), len(a)))
	affineGo(dst, a, k, c)
}

func (set *Set) addScaled(dst, a, b []float64, k float64) {
	checkLengths(len(dst), min(len(dst), len(a), len(b)))
	addScaledGo(dst, a, b, k)
}

func (set *Set) mulAdd(dst, a, b, c []float64) {
	checkLengths(len(dst), min(len(dst), len(a), len(b), len(c)))
	mulAddGo(dst, a, b, c)
}

func (set *Set) mulAddConst(dst, a, b []float64, k float64) {
	checkLengths(len(dst), min(len(dst), len(a), len(b)))
	mulAddConstGo(dst, a, b, k)
}

func (set *Set) scaledMul(dst, a, b []float64, k float64) {
	checkLengths(len(dst), min(len(dst), len(a), len(b)))
	scaledMulGo(dst, a, b, k)
}

func (set *Set) recip(dst, a []float64, k float64) {
	checkLengths(len(dst), min(len(dst), len(a)))
	recipGo(dst, a, k)
}

func (set *Set) fill(dst []float64, k float64) {
	checkLengths(len(dst), min(len(dst)))
	fillGo(dst, k)
}

func (set *Set) sqrt(dst, a []float64) {
	checkLengths(len(dst), min(len(dst), len(a)))
	sqrtGo(dst, a)
}

func (set *Set) abs(dst, a []float64) {
	checkLengths(len(dst), min(len(dst), len(a)))
	absGo(dst, a)
}

func (set *Set) floor(dst, a []float64) {
	checkLengths(len(dst), min(len(dst), len(a)))
	floorGo(dst, a)
}

func (set *Set) round(dst, a []float64) {
	checkLengths(len(dst), min(len(dst), len(a)))
	roundGo(dst, a)
}

func (set *Set) min(dst, a, b []float64) {
	checkLengths(len(dst), min(len(dst), len(a), len(b)))
	minGo(dst, a, b)
}

func (set *Set) max(dst, a, b []float64) {
	checkLengths(len(dst), min(len(dst), len(a), len(b)))
	maxGo(dst, a, b)
}

func (set *Set) selectLess(dst, a, b, x, y []float64) {
	checkLengths(len(dst), min(len(dst), len(a), len(b), len(x), len(y)))
	selectLessGo(dst, a, b, x, y)
}

func (set *Set) selectLessEqual(dst, a, b, x, y []float64) {
	checkLengths(len(dst), min(len(dst), len(a), len(b), len(x), len(y)))
	selectLessEqualGo(dst, a, b, x, y)
}

func (set *Set) selectEqual(dst, a, b, x, y []float64) {
	checkLengths(len(dst), min(len(dst), len(a), len(b), len(x), len(y)))
	selectEqualGo(dst, a, b, x, y)
}

// Exp applies the function to each value of a.
func (set *Set) Exp(dst, a []float64) {
	checkLengths(len(dst), len(a))
	for i := range dst {
		dst[i] = math.Exp(a[i])
	}
}

// Ln applies the function to each value of a.
func (set *Set) Ln(dst, a []float64) {
	checkLengths(len(dst), len(a))
	for i := range dst {
		dst[i] = math.Log(a[i])
	}
}

// Sin applies the function to each value of a.
func (set *Set) Sin(dst, a []float64) {
	checkLengths(len(dst), len(a))
	for i := range dst {
		dst[i] = math.Sin(a[i])
	}
}

// Cos applies the function to each value of a.
func (set *Set) Cos(dst, a []float64) {
	checkLengths(len(dst), len(a))
	for i := range dst {
		dst[i] = math.Cos(a[i])
	}
}

// Tan applies the function to each value of a.
func (set *Set) Tan(dst, a []float64) {
	checkLengths(len(dst), len(a))
	for i := range dst {
		dst[i] = math.Tan(a[i])
	}
}

// Asin applies the function to each value of a.
func (set *Set) Asin(dst, a []float64) {
	checkLengths(len(dst), len(a))
	for i := range dst {
		dst[i] = math.Asin(a[i])
	}
}

// Acos applies the function to each value of a.
func (set *Set) Acos(dst, a []float64) {
	checkLengths(len(dst), len(a))
	for i := range dst {
		dst[i] = math.Acos(a[i])
	}
}

// Atan applies the function to each value of a.
func (set *Set) Atan(dst, a []float64) {
	checkLengths(len(dst), len(a))
	for i := range dst {
		dst[i] = math.Atan(a[i])
	}
}

// Sinh applies the function to each value of a.
func (set *Set) Sinh(dst, a []float64) {
	checkLengths(len(dst), len(a))
	for i := range dst {
		dst[i] = math.Sinh(a[i])
	}
}

// Cosh applies the function to each value of a.
func (set *Set) Cosh(dst, a []float64) {
	checkLengths(len(dst), len(a))
	for i := range dst {
		dst[i] = math.Cosh(a[i])
	}
}

// Tanh applies the function to each value of a.
func (set *Set) Tanh(dst, a []float64) {
	checkLengths(len(dst), len(a))
	for i := range dst {
		dst[i] = math.Tanh(a[i])
	}
}

// Cbrt applies the function to each value of a.
func (set *Set) Cbrt(dst, a []float64) {
	checkLengths(len(dst), len(a))
	for i := range dst {
		dst[i] = math.Cbrt(a[i])
	}
}

// Log10 applies the function to each value of a.
func (set *Set) Log10(dst, a []float64) {
	checkLengths(len(dst), len(a))
	for i := range dst {
		dst[i] = math.Log10(a[i])
	}
}

// Log2 applies the function to each value of a.
func (set *Set) Log2(dst, a []float64) {
	checkLengths(len(dst), len(a))
	for i := range dst {
		dst[i] = math.Log2(a[i])
	}
}

// Pow applies the function to each pair of values.
func (set *Set) Pow(dst, a, b []float64) {
	checkLengths(len(dst), min(len(a), len(b)))
	for i := range dst {
		dst[i] = Pow(a[i], b[i])
	}
}

// Atan2 applies the function to each pair of values.
func (set *Set) Atan2(dst, a, b []float64) {
	checkLengths(len(dst), min(len(a), len(b)))
	for i := range dst {
		dst[i] = math.Atan2(a[i], b[i])
	}
}

// Hypot applies the function to each pair of values.
func (set *Set) Hypot(dst, a, b []float64) {
	checkLengths(len(dst), min(len(a), len(b)))
	for i := range dst {
		dst[i] = math.Hypot(a[i], b[i])
	}
}

// Exp returns e to the power x.
func Exp(x float64) float64 { return math.Exp(x) }

// Ln returns the natural logarithm of x.
func Ln(x float64) float64 { return math.Log(x) }

// Pow returns x to the power y.
func Pow(x, y float64) float64 {
	if math.IsNaN(x) || math.IsNaN(y) {
		return math.NaN()
	}
	return math.Pow(x, y)
}

func (s *Stream) open(i int) float64 {
	l := i % lanes
	var r uint64
	r, s.word[0][l], s.word[1][l], s.word[2][l], s.word[3][l] = xoshiro(s.word[0][l], s.word[1][l], s.word[2][l], s.word[3][l])
	return (float64(r>>12) + 0.5) / (1 << 52)
}

func (set *Set) uniform(s *Stream, dst []float64, scale, shift float64) {
	checkLengths(len(dst), len(dst))
	for i := range dst {
		dst[i] = math.FMA(scale, 2*s.open(i)-1, shift)
	}
}

func (set *Set) triangular(s *Stream, dst []float64, scale, shift float64) {
	checkLengths(len(dst), len(dst))
	for i := range dst {
		dst[i] = math.FMA(scale, s.open(i)+s.open(i)-1, shift)
	}
}

func (set *Set) arcsine(s *Stream, dst []float64, scale, shift float64) {
	checkLengths(len(dst), len(dst))
	for i := range dst {
		dst[i] = math.FMA(scale, math.Cos(math.Pi*s.open(i)), shift)
	}
}

func (set *Set) exponential(s *Stream, dst []float64, scale, shift float64) {
	checkLengths(len(dst), len(dst))
	for i := range dst {
		dst[i] = math.FMA(scale, -math.Log(s.open(i)), shift)
	}
}

func (set *Set) normal(s *Stream, dst []float64, scale, shift float64) {
	checkLengths(len(dst), len(dst))
	for i := range dst {
		dst[i] = math.FMA(scale, math.Sqrt(-2*math.Log(s.open(i)))*math.Cos(math.Pi*s.open(i)), shift)
	}
}

func (set *Set) studentT(s *Stream, dst []float64, dof, rate, scale, shift float64) {
	checkLengths(len(dst), len(dst))
	for i := range dst {
		dst[i] = math.FMA(scale, math.Sqrt(dof*math.Expm1(2*rate*math.Log(s.open(i))))*math.Cos(math.Pi*s.open(i)), shift)
	}
}

func (set *Set) unit(s *Stream, dst []float64) {
	for i := range dst {
		dst[i] = s.open(i)
	}
}
func (set *Set) moments(sums *[4 * momentLanes]float64, y []float64, centre, scale float64) {
	momentsGo(sums, y, centre, scale)
}
func (set *Set) dot(sums *[dotLanes]float64, a, b []float64, ca, sa, cb, sb float64) {
	dotGo(sums, a, b, ca, sa, cb, sb)
}
func (set *Set) countInside(y []float64, lo, hi float64) int { return countInsideGo(y, lo, hi) }
func (set *Set) keep(y, dst []float64, lo, hi float64) int   { return keepGo(y, dst, lo, hi) }
func (set *Set) tails(y, low, high []float64, lowCut, highCut float64) (int, int) {
	return tailsGo(y, low, high, lowCut, highCut)
}
func (set *Set) secant(x, xPrev, fPrev, f, done []float64, rtol, atol, fmax float64) int {
	return secantGo(x, xPrev, fPrev, f, done, rtol, atol, fmax)
}
