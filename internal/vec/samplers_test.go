package vec

import (
	"math"
	"math/bits"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// sigmas is the tolerance of the statistical tests, in standard errors.
const sigmas = 4.5

func cdfs() map[string]func(float64) float64 {
	normal := func(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }
	t := func(dof float64) func(float64) float64 { return distuv.StudentsT{Sigma: 1, Nu: dof}.CDF }
	within := func(x float64) float64 { return min(max(x, -1), 1) }
	return map[string]func(float64) float64{
		"Unit":         func(x float64) float64 { return max(within(x), 0) },
		"Uniform":      func(x float64) float64 { return (1 + within(x)) / 2 },
		"Triangular":   func(x float64) float64 { return 0.5 + within(x)*(1-math.Abs(within(x))/2) },
		"Arcsine":      func(x float64) float64 { return 0.5 + math.Asin(within(x))/math.Pi },
		"Exponential":  func(x float64) float64 { return -math.Expm1(-max(x, 0)) },
		"Normal":       normal,
		"StudentT0.5":  t(0.5),
		"StudentT1":    func(x float64) float64 { return 0.5 + math.Atan(x)/math.Pi },
		"StudentT5":    t(5),
		"StudentT+Inf": normal,
	}
}

func eachSampler(t *testing.T, test func(t *testing.T, d sampler, cdf func(float64) float64)) {
	for _, d := range samplers() {
		t.Run(d.name, func(t *testing.T) { test(t, d, cdfs()[d.name]) })
	}
}

func quantile(cdf func(float64) float64, p float64) float64 {
	lo, hi := -50.0, 50.0
	for range 60 {
		if mid := (lo + hi) / 2; cdf(math.Sinh(mid)) < p {
			lo = mid
		} else {
			hi = mid
		}
	}
	return math.Sinh(lo)
}

// draws is n, or fewer where the kernels are slow.
func draws(n int) int {
	if testing.Short() || Best().isa == portable {
		return n / 16
	}
	return n
}

func (d sampler) sample(s *Stream, n int) []float64 {
	values := make([]float64, n)
	d.draw(Best(), s, values, 1, 0)
	return values
}

// The counts below quantiles from 1e-6 to 1 − 1e-6 are binomial.
func TestDistributionsAndTheirTails(t *testing.T) {
	levels := []float64{1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.025, 0.1, 0.2, 0.3, 0.4, 0.49, 0.499}
	eachSampler(t, func(t *testing.T, d sampler, cdf func(float64) float64) {
		var cuts []float64
		for _, p := range levels {
			cuts = append(cuts, quantile(cdf, p), quantile(cdf, 1-p))
		}
		n, s, block, beyond := draws(1<<23), seeded(7, 0, 0), Aligned(Block), make([]int, len(cuts))
		for range n / Block {
			d.draw(Best(), s, block, 1, 0)
			for i := 0; i < len(cuts); i += 2 {
				beyond[i] += Best().CountInside(block, math.Inf(-1), cuts[i])
				beyond[i+1] += Best().CountInside(block, cuts[i+1], math.Inf(1))
			}
		}
		for i, got := range beyond {
			p := levels[i/2]
			// The 1 allows for the skewness of small counts.
			if want := p * float64(n); math.Abs(float64(got)-want) > sigmas*math.Sqrt(want*(1-p))+1 {
				t.Errorf("%d of %d draws lie beyond %g, want about %.0f", got, n, cuts[i], want)
			}
		}
	})
}

// checkEven applies the chi-squared test to counts that should be equal.
func checkEven(t *testing.T, what string, counts []float64) {
	t.Helper()
	var total, squares float64
	for _, c := range counts {
		total, squares = total+c, squares+c*c
	}
	cells := float64(len(counts))
	statistic := squares*cells/total - total
	if p := (distuv.ChiSquared{K: cells - 1}).Survival(statistic); p < 1e-6 || p > 1-1e-6 {
		t.Errorf("%s: χ² = %.0f for %v cells, p = %.2g", what, statistic, cells, p)
	}
}

const grid = 8

// ranks returns which of grid equally likely classes each value is in.
func ranks(values []float64, cdf func(float64) float64) []int {
	var cuts []float64
	for i := 1.0; i < grid; i++ {
		cuts = append(cuts, quantile(cdf, i/grid))
	}
	classes := make([]int, len(values))
	for i, v := range values {
		for _, cut := range cuts {
			classes[i] += count(v > cut)
		}
	}
	return classes
}

// checkIndependent tests every stride-th pair of classes for an even spread over the grid.
func checkIndependent(t *testing.T, what string, a, b []int, stride int) {
	t.Helper()
	counts := make([]float64, grid*grid)
	for i := 0; i < min(len(a), len(b)); i += stride {
		counts[a[i]*grid+b[i]]++
	}
	checkEven(t, what, counts)
}

// Places in a Step share generators, words, and the radius of Box and Muller.
func TestPlacesInAStepAreIndependent(t *testing.T) {
	eachSampler(t, func(t *testing.T, d sampler, cdf func(float64) float64) {
		classes := ranks(d.sample(seeded(8, 0, 0), draws(1<<19)), cdf)
		for i := range Step {
			for j := i + 1; j <= i+Step; j++ {
				checkIndependent(t, "two places", classes[i:], classes[j:], 2*Step)
			}
		}
	})
}

func TestStreamsAreIndependent(t *testing.T) {
	unit, cdf := samplers()[0], cdfs()["Unit"]
	var streams [][]int
	for _, key := range [][3]uint64{
		{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 1, 0}, {1, 0, 1}, {0, 1, 1}, {2, 0, 0}, {1, 2, 3}, {3, 2, 1},
		{1 << 32, 0, 0}, {0, 1 << 63, 0}, {0, 0, 1 << 32}, {golden, 0, 0}, {math.MaxUint64, 1, 0},
	} {
		streams = append(streams, ranks(unit.sample(seeded(key[0], key[1], key[2]), draws(1<<16)), cdf))
	}
	for i, a := range streams {
		for _, b := range streams[:i] {
			for shift := range lanes {
				checkIndependent(t, "two streams", a, b[shift:], 1)
			}
		}
	}
}

// Weak seeding shows in the first draws of streams with consecutive keys.
func TestFirstDrawsOfNeighbouringStreams(t *testing.T) {
	for part, name := range []string{"seeds", "sources", "chunks"} {
		var first []float64
		for i := range uint64(draws(1 << 14)) {
			key := [3]uint64{1, 1, 1}
			key[part] = i
			first = append(first, samplers()[0].sample(seeded(key[0], key[1], key[2]), Step)...)
		}
		classes := ranks(first, cdfs()["Unit"])
		for place := range Step {
			checkIndependent(t, "neighbouring "+name, classes[place:], classes[place+Step:], 2*Step)
		}
	}
}

func TestScaleAndShift(t *testing.T) {
	for _, d := range samplers()[1:] {
		got := make([]float64, Block)
		d.draw(Best(), seeded(9, 0, 0), got, -2.5, 7)
		for i, v := range d.sample(seeded(9, 0, 0), Block) {
			if want := 7 - 2.5*v; math.Abs(got[i]-want) > 1e-15*(7+2.5*math.Abs(v)) {
				t.Fatalf("%s gives %v, want %v", d.name, got[i], want)
			}
		}
	}
}

// giving returns a stream whose generators all start with the given word: from
// s0 = 0, xoshiro256++ returns s3 rotated by 23 bits.
func giving(word uint64) *Stream {
	s := seeded(10, 0, 0)
	for l := range lanes {
		s.word[0][l], s.word[3][l] = 0, bits.RotateLeft64(word, -23)
	}
	return s
}

// farWords reach probabilities down to 1e-16, which no count of draws could.
func farWords() []uint64 {
	words := []uint64{0, math.MaxUint64}
	for shift := range 64 {
		words = append(words, 1<<shift, golden>>shift, ^uint64(golden>>shift))
	}
	return words
}

// The transforms are written out here as they are published, with package math.
func TestTransformsOutToTheFarTails(t *testing.T) {
	eachSet(t, func(t *testing.T, set *Set) {
		for _, word := range farWords() {
			var words [3 * lanes]uint64
			giving(word).next(words[:])
			u := (float64(word>>12) + 0.5) / (1 << 52)
			angle := math.Pi * (float64(words[2*lanes])/(1<<63) - 1)
			check := func(d sampler, place int, want, size float64) {
				got := make([]float64, Step)
				d.draw(set, giving(word), got, 1, 0)
				if !(math.Abs(got[place]-want) <= 2e-12*size) {
					t.Errorf("%s gives %v for u = %v, want %v", d.name, got[place], u, want)
				}
			}
			check(sampler{"Exponential", (*Set).Exponential}, 0, -math.Log(u), -math.Log(u))
			check(sampler{"Arcsine", (*Set).Arcsine}, 0, -math.Cos(math.Pi*u), 1)
			radius := math.Sqrt(-2 * math.Log(u))
			check(sampler{"Normal", (*Set).Normal}, 0, radius*math.Cos(angle), radius)
			check(sampler{"Normal", (*Set).Normal}, Step/2, radius*math.Sin(angle), radius)
			for _, dof := range []float64{0.2, 1, 2.5, 30, 1e6, 1e20} {
				radius := math.Sqrt(dof * math.Expm1(-2/dof*math.Log(u)))
				check(studentT(dof), 0, radius*math.Sin(angle/2), radius)
			}
		}
	})
}

func TestDrawsStayWithinTheirBounds(t *testing.T) {
	open := 1 - 0x1p-53
	bounds := map[string][2]float64{
		"Unit": {0x1p-53, open}, "Uniform": {-open, open}, "Triangular": {-open, open}, "Arcsine": {-1, 1},
		"Exponential": {1e-16, 36.74}, "Normal": {-8.572, 8.572}, "StudentT+Inf": {-8.572, 8.572},
	}
	for _, d := range samplers() {
		bound, ok := bounds[d.name]
		if !ok {
			bound = [2]float64{-math.MaxFloat64, math.MaxFloat64}
		}
		for _, word := range append(farWords(), math.MaxUint32, math.MaxUint32<<32) {
			if v := d.sample(giving(word), Step); !(slices.Min(v) >= bound[0] && slices.Max(v) <= bound[1]) {
				t.Errorf("%s goes from %v to %v, outside %v", d.name, slices.Min(v), slices.Max(v), bound)
			}
		}
	}
}
