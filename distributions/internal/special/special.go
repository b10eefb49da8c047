// Package special holds the special functions behind the distributions.
//
// gonum's incomplete beta and gamma functions lose their digits, or stop
// short, at the large parameters that small relative uncertainties give. These
// do not, and they avoid math.Exp, whose last bit depends on the processor.
package special

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/montegum/montegum/internal/vec"
)

// Sqrt2Pi is √(2π).
const Sqrt2Pi = math.Sqrt2 * math.SqrtPi

// NormalCDF returns Φ(z), with full relative precision in the lower tail.
func NormalCDF(z float64) float64 {
	switch {
	case z < -millsFrom:
		return vec.Exp(-z*z/2) * Mills(-z) / Sqrt2Pi
	case z > millsFrom:
		return 1 - NormalCDF(-z)
	}
	return math.Erfc(-z/math.Sqrt2) / 2
}

// ExponentialAtScore returns −ln(1 − Φ(z)), the quantile at Φ(z) of the
// exponential distribution of mean 1.
func ExponentialAtScore(z float64) float64 {
	if z > 0 {
		return -math.Log(NormalCDF(-z))
	}
	return -math.Log1p(-NormalCDF(z))
}

// Below millsFrom, math.Erfc is a plain rational function.
const millsFrom = 1.75

// Mills returns Mills's ratio (1 − Φ(z))/φ(z) for z ≥ 0.
func Mills(z float64) float64 {
	if z <= millsFrom {
		return NormalCDF(-z) * Sqrt2Pi * vec.Exp(z*z/2)
	}
	if z > 1e9 {
		return 1 / z
	}
	// The even part of Laplace's continued fraction (DLMF 7.9.2).
	zz, tail := z*z, 0.0
	for n := math.Floor(8 + 220/zz); n >= 1; n-- {
		tail = 2 * n * (2*n - 1) / (zz + 4*n + 1 - tail)
	}
	return z / (zz + 1 - tail)
}

// Log1pMinus returns ln(1 + x) − x.
func Log1pMinus(x float64) float64 {
	if !(math.Abs(x) < 0.25) {
		return math.Log1p(x) - x
	}
	// ln(1 + x) = 2 atanh(r), and 2r − x = −rx.
	r := x / (2 + x)
	sum := 0.0
	for _, c := range [...]float64{1. / 21, 1. / 19, 1. / 17, 1. / 15, 1. / 13, 1. / 11, 1. / 9, 1. / 7, 1. / 5, 1. / 3} {
		sum = (sum + c) * (r * r)
	}
	return r * (2*sum - x)
}

// LogRatio returns ln(x/y) for x ≥ 0 and y > 0, precisely also when x is close to y.
func LogRatio(x, y float64) float64 {
	if x > y/2 && x < 2*y {
		return math.Log1p((x - y) / y)
	}
	return math.Log(x / y)
}

// Log1p returns ln(1 + x) for finite x ≥ 0, to the same bits on every architecture.
func Log1p(x float64) float64 {
	sum := 1 + float64(x)
	if sum == 1 {
		return x
	}
	return float64(vec.Ln(sum) * (x / (sum - 1)))
}

// LogGamma1p returns ln Γ(1 + x) + γx for x ≥ 0, γ being Euler's constant.
// Without its linear term it keeps its precision as x goes to 0. Like
// Log1p it sets up a sampler, so it rounds alike on every architecture.
func LogGamma1p(x float64) float64 {
	if x > 0.03 {
		// Stirling's series for Γ(12 + x)/Γ(12), brought down by the recurrence.
		sum := math.FMA(x, vec.Ln(12+x)+(Euler-1), float64(11.5*Log1p(x/12))) + (stirlingError(12+x) - stirlingError(12))
		for k := 1.0; k < 12; k++ {
			sum -= Log1p(x / k)
		}
		return sum
	}
	zeta := [...]float64{ // ζ(2) to ζ(11), for DLMF 5.7.3
		1.6449340668482264, 1.2020569031595942, 1.0823232337111381, 1.03692775514337, 1.0173430619844492,
		1.008349277381923, 1.0040773561979444, 1.0020083928260821, 1.000994575127818, 1.0004941886041194,
	}
	sum := 0.0
	for i := len(zeta) - 1; i >= 0; i-- {
		sum = zeta[i]/float64(i+2) - float64(x*sum)
	}
	return float64(sum * x * x)
}

// Euler is Euler's constant γ.
const Euler = 0.57721566490153286061

// stirlingError returns ln Γ(x) less Stirling's approximation to it.
func stirlingError(x float64) float64 {
	if x < 12 {
		lg, _ := math.Lgamma(x)
		return lg - (x-0.5)*math.Log(x) + x - math.Log(Sqrt2Pi)
	}
	r, sum := 1/(x*x), 0.0
	for _, c := range [...]float64{1. / 156, 691. / 360360, 1. / 1188, 1. / 1680, 1. / 1260, 1. / 360, 1. / 12} {
		sum = c - float64(r*sum)
	}
	return sum / x
}

type rule struct{ nodes, weights [12]float64 }

var legendre = sync.OnceValue(func() *rule {
	var r rule
	quad.Legendre{}.FixedLocations(r.nodes[:], r.weights[:], 0, 1)
	return &r
})

// Integrate returns the integral of f from a to b by the 12-point Gauss-Legendre
// rule, which is exact to rounding over two standard deviations of a bell curve.
func Integrate(f func(float64) float64, a, b float64) float64 {
	r, sum := legendre(), 0.0
	for i, x := range r.nodes {
		sum += r.weights[i] * f(a+(b-a)*x)
	}
	return sum * (b - a)
}
