package vec

import "math"

// No sampler rejects a draw, so a value depends only on its place in the stream,
// not on how the stream is cut into calls. All but Unit set dst = shift + scale·v.
//
// The transforms are accurate to about 1e-12, far beyond what 1e10 trials resolve.
// Kernels that take a logarithm have room on their stack for one Block at a time.

// Unit draws from the rectangular distribution on the open interval (0, 1).
func (set *Set) Unit(s *Stream, dst []float64) { set.unit(s, dst) }

// Uniform draws v from the rectangular distribution on (−1, 1).
func (set *Set) Uniform(s *Stream, dst []float64, scale, shift float64) {
	set.uniform(s, dst, scale, shift)
}

// Triangular draws v from the symmetric triangular distribution on (−1, 1).
func (set *Set) Triangular(s *Stream, dst []float64, scale, shift float64) {
	set.triangular(s, dst, scale, shift)
}

// Arcsine draws v from the U-shaped distribution on [−1, 1].
func (set *Set) Arcsine(s *Stream, dst []float64, scale, shift float64) {
	set.arcsine(s, dst, scale, shift)
}

// Exponential draws v from the exponential distribution of mean 1.
func (set *Set) Exponential(s *Stream, dst []float64, scale, shift float64) {
	for i := 0; i < len(dst); i += Block {
		set.exponential(s, blockAt(dst, i), -math.Ln2*scale, shift)
	}
}

// Normal draws v from the standard normal distribution by the Box-Muller
// transform (JCGM 101 C.4). The radius takes 52 random bits, and reaches 8.57.
func (set *Set) Normal(s *Stream, dst []float64, scale, shift float64) {
	const factor = 2.3548200450309493 // 2√(2 ln 2), which the kernel leaves out
	for i := 0; i < len(dst); i += Block {
		set.normal(s, blockAt(dst, i), factor*scale, shift)
	}
}

// StudentT draws v from the t distribution with dof > 0 degrees of freedom, by
// the polar transform of Bailey, Math. Comp. 62 (1994) 779. The scale is not the
// standard deviation. A draw beyond 1e150, which takes a dof below 0.11, may come
// out as infinite or NaN.
func (set *Set) StudentT(s *Stream, dst []float64, dof, scale, shift float64) {
	dof = min(dof, 1e30) // normal to the last bit, and spares infinity a special case
	for i := 0; i < len(dst); i += Block {
		set.studentT(s, blockAt(dst, i), -2/dof, math.Sqrt(dof)*scale, shift)
	}
}

func blockAt(dst []float64, i int) []float64 { return dst[i:min(i+Block, len(dst))] }
