package special

import (
	"math"

	"gonum.org/v1/gonum/mathext"

	"github.com/montegum/montegum/internal/vec"
)

// Endless is a shape so large that its gamma variate, over its mean, is 1.
const Endless = 1e100

// LogF is the distribution of Y = ln((A/a)/(B/b)), where A and B are gamma
// variates of shapes a and b. It serves three families:
//
//   - beta: Y is the log odds, less those of the mean;
//   - gamma, with b = Endless: Y = ln(x/mean);
//   - Student's t, with a = 1/2 and b = ν/2: Y = ln t².
//
// Y is measured from its mode, so no digits go when the shapes are large, and
// its density is log-concave, so Newton's method finds every quantile.
type LogF struct {
	a, b   float64
	p, q   float64 // a and b over a + b
	width  float64 // √(1/a + 1/b)
	lnPeak float64 // ln of the density at 0
}

// NewLogF returns the distribution for positive shapes a and b.
func NewLogF(a, b float64) LogF {
	width := math.Sqrt(1/a + 1/b)
	return LogF{
		a: a, b: b, p: a / (a + b), q: b / (a + b), width: width,
		lnPeak: stirlingError(a+b) - stirlingError(a) - stirlingError(b) - math.Log(Sqrt2Pi*width),
	}
}

// Mirror returns the distribution of −Y, whose lower tail is the upper tail of Y.
func (f LogF) Mirror() LogF {
	f.a, f.b, f.p, f.q = f.b, f.a, f.q, f.p
	return f
}

// CDF returns P(Y ≤ y).
func (f LogF) CDF(y float64) float64 {
	switch {
	case math.IsNaN(y):
		return y
	case y < -1e200:
		return 0
	case y > 1e200:
		return 1
	}
	lnCDF, _ := f.lnCDF(y)
	return vec.Exp(lnCDF)
}

// Quantile returns the y at which the CDF is p, for 0 < p < 1.
func (f LogF) Quantile(p float64) float64 {
	if p > 0.5 {
		return -f.Mirror().Quantile(1 - p)
	}
	w := -mathext.NormalQuantile(p) * f.width
	y := -math.Log1p(w + w*w/2)
	lnP, scale := math.Log(p), min(f.width, 1)
	for range 200 {
		lnCDF, at := f.lnCDF(y)
		hazard := vec.Exp(at.lnDensity - lnCDF)
		step := (lnP - lnCDF) / hazard
		if bend := step * (at.slope - hazard) / 2; math.Abs(bend) < 0.5 {
			step /= 1 + bend // Halley's correction
		}
		y += step
		if math.Abs(step) <= 1e-5*scale+1e-14*math.Abs(y) {
			break
		}
	}
	return y
}

// AtScore returns the quantile at Φ(z).
func (f LogF) AtScore(z float64) float64 {
	if z > 0 {
		return -f.Mirror().Quantile(NormalCDF(-z))
	}
	return f.Quantile(NormalCDF(z))
}

// A point describes the density at some y.
type point struct {
	x, rest   float64 // the beta variate A/(A + B), and 1 − x
	lnDensity float64
	slope     float64 // of lnDensity: a − (a + b)x
}

func (pt point) mirror() point { return point{pt.rest, pt.x, pt.lnDensity, -pt.slope} }

func (f LogF) at(y float64) point {
	if y > 0 {
		return f.Mirror().at(-y).mirror()
	}
	exp, expm1 := 0.0, 0.0
	if y < -0.5 {
		exp = vec.Exp(y)
		expm1 = exp - 1
	} else {
		expm1 = math.Expm1(y)
		exp = expm1 + 1
	}
	s := f.q + f.p*exp
	// The density is xᵃ(1 − x)ᵇ/B(a, b). In the relative changes of x and 1 − x
	// from the mode, the linear terms of its logarithm cancel.
	dx, dRest := f.q*expm1/s, -f.p*expm1/s
	var lnX float64
	if dx > -0.5 {
		lnX = Log1pMinus(dx)
	} else {
		lnX = y - math.Log(s) - dx
	}
	return point{f.p * exp / s, f.q / s, f.lnPeak + f.a*lnX + f.b*Log1pMinus(dRest), -f.a * dx}
}

func (f LogF) lnCDF(y float64) (float64, point) {
	at := f.at(y)
	if from := -2 * f.width; f.width < 0.02 && math.Abs(y) < -from {
		// The continued fraction is slow near the mode of large shapes.
		if y > 0 {
			return math.Log1p(-f.Mirror().nearMode(from, -y)), at
		}
		return math.Log(f.nearMode(from, y)), at
	}
	if at.slope > at.x-at.rest {
		return f.lnTail(at), at
	}
	return math.Log1p(-min(1, vec.Exp(f.Mirror().lnTail(at.mirror())))), at
}

func (f LogF) nearMode(from, y float64) float64 {
	density := func(y float64) float64 { return vec.Exp(f.at(y).lnDensity) }
	return vec.Exp(f.lnTail(f.at(from))) + Integrate(density, from, y)
}

// lnTail returns the logarithm of the incomplete beta function Iₓ(a, b), for x
// below the mean or little above it, by the continued fraction of DiDonato and
// Morris (ACM TOMS 18, 1992), which does not cancel when a or b is large.
func (f LogF) lnTail(at point) float64 {
	a, b, x := f.a, f.b, at.x
	value := a * (at.slope + 1) / (a + 1)
	if value == 0 { // Lentz's method, which follows, divides by it
		value = 1e-100
	}
	c, d := value, 0.0
	for m := 1.0; m < 2000; m++ {
		r := 1 / (a + (2*m - 1))
		t := m * (b - m) * x * r
		num := (a + (m - 1)) * r * (a + b + (m - 1)) * x * t
		den := m + t + (a+m)/(a+2*m+1)*(at.slope+1+m*(1+at.rest))
		c, d = den+num/c, 1/(den+num*d)
		value *= c * d
		if math.Abs(c*d-1) < 1e-15 {
			break
		}
	}
	return at.lnDensity - math.Log(value)
}
