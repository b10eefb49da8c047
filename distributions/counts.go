package distributions

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mathext"

	"github.com/montegum/montegum/internal/sampling"
	"github.com/montegum/montegum/internal/vec"
)

// maxCount keeps every count that can be drawn a whole float64.
const maxCount = 1e15

// counts is what the Poisson and binomial distributions share.
type counts struct {
	mean, sd float64
	skew     float64 // the third cumulant over the second
	most     float64 // the greatest possible count

	once  sync.Once // the table is built by the first Block that needs it
	least float64   // the count at the start of the table
	below []float64 // the CDF at least, least + 1, ...
	guide []int32   // guide[j] is the first i with below[i] > j/len(guide)
}

func (c *counts) Mean() float64   { return c.mean }
func (c *counts) StdDev() float64 { return c.sd }
func (c *counts) Discrete() bool  { return true }

func (c *counts) Linear() (estimate, u, dof float64) { return c.mean, c.sd, inf }

// quantile searches outwards from the Cornish-Fisher estimate, then bisects.
func (c *counts) quantile(p float64, cdf func(float64) float64) float64 {
	if !interior(p) {
		return end(p, 0, c.most)
	}
	z := mathext.NormalQuantile(p)
	high := clamp(math.Round(c.mean+c.sd*z+c.skew*(z*z-1)/6), 0, c.most)
	low := high - 1
	for step := 1.0; cdf(high) < p; step *= 2 {
		low, high = high, high+step
	}
	for step := 1.0; cdf(low) >= p; step *= 2 {
		low, high = low-step, low
	}
	for high-low > 1 {
		if mid := math.Floor((low + high) / 2); cdf(mid) < p {
			low = mid
		} else {
			high = mid
		}
	}
	return high
}

// block draws counts. ratio(n) is the probability of n + 1 over that of n.
func (c *counts) block(k *vec.Set, s *vec.Stream, dst []float64, scratch *sampling.Scratch, ratio func(float64) float64) {
	if c.sd > 4096 {
		// Too wide for a table, and so nearly normal that the Cornish-Fisher
		// expansion, rounded, has a CDF right to 1e-9.
		factor := scratch[0][:len(dst)]
		whole := math.Floor(c.mean)
		k.Normal(s, dst, 1, 0)
		k.Affine(factor, dst, c.skew/6, c.sd)
		k.Mul(dst, dst, factor)
		k.Affine(dst, dst, 1, c.mean-whole+0.5-c.skew/6)
		k.Floor(dst, dst)
		k.Affine(dst, dst, 1, whole)
		return
	}
	c.once.Do(func() { c.tabulate(ratio) })
	k.Unit(s, dst)
	below, guide := c.below, c.guide
	for j, r := range dst {
		i := guide[min(int(r*float64(len(guide))), len(guide)-1)]
		for below[i] < r {
			i++
		}
		dst[j] = c.least + float64(i)
	}
}

// tabulate lists the CDF at every count that a uniform draw can resolve.
func (c *counts) tabulate(ratio func(float64) float64) {
	const negligible = 1e-20
	start := math.Floor(c.mean)
	weights := []float64{1}
	c.least = start
	for w := 1.0; c.least > 0 && w > negligible; {
		c.least--
		w /= ratio(c.least)
		weights = append(weights, w)
	}
	slices.Reverse(weights)
	for n, w := start, 1.0; n < c.most && w > negligible; n++ {
		w *= ratio(n)
		weights = append(weights, w)
	}
	sum := 0.0
	for i, w := range weights {
		sum += w
		weights[i] = sum
	}
	for i := range weights {
		weights[i] /= sum
	}
	c.below = weights

	size := 1024 // a power of two, so that r × size is exact
	for size < len(weights) {
		size *= 2
	}
	c.guide = make([]int32, size)
	i := int32(0)
	for j := range c.guide {
		for c.below[i] <= float64(j)/float64(size) {
			i++
		}
		c.guide[j] = i
	}
}
