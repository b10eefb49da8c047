package vec

import "math"

// Secant takes one secant step towards a root in every lane whose done is zero,
// and returns how many lanes are still not done. f holds the residual at x, and
// fPrev that at xPrev.
//
// A lane is done when |f| ≤ fmax and either the step or the error expected after
// it, step²/|x − xPrev|, is within rtol·|x| + atol. A lane that leaves the finite
// numbers is done too, with x = NaN.
func (set *Set) Secant(x, xPrev, fPrev, f, done []float64, rtol, atol, fmax float64) (active int) {
	return set.secant(x, xPrev, fPrev, f, done, rtol, atol, fmax)
}

func secantGo(x, xPrev, fPrev, f, done []float64, rtol, atol, fmax float64) (active int) {
	xPrev, fPrev, f, done = xPrev[:len(x)], fPrev[:len(x)], f[:len(x)], done[:len(x)]
	for i, at := range x {
		if done[i] != 0 {
			continue
		}
		residual, d, step := f[i], at-xPrev[i], 0.0
		if residual != 0 && d != 0 {
			step = residual * d / (residual - fPrev[i])
		}
		next := at - step
		xPrev[i], fPrev[i], x[i] = at, residual, next
		tol := math.FMA(rtol, math.Abs(next), atol)
		switch {
		case !(math.Abs(next) <= math.MaxFloat64):
			x[i], done[i] = math.NaN(), 1
		case math.Abs(residual) <= fmax && (math.Abs(step) <= tol || step*step <= tol*math.Abs(d)):
			done[i] = 1
		default:
			active++
		}
	}
	return active
}
