package vec

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// eachSample calls test with values of every kind, and of every length up to a few Steps.
func eachSample(t *testing.T, test func(t *testing.T, set *Set, r *rand.Rand, m mixture, y []float64)) {
	eachSet(t, func(t *testing.T, set *Set) {
		r := rand.New(rand.NewPCG(4, 4))
		for _, m := range mixtures() {
			for n := range 3*Step + 2 {
				test(t, set, r, m, m.values(r, n))
			}
			test(t, set, r, m, m.values(r, 2*Block+5))
		}
	})
}

func filter(y []float64, keep func(float64) bool) []float64 {
	return slices.DeleteFunc(slices.Clone(y), func(v float64) bool { return !keep(v) })
}

func TestCountInsideAndKeep(t *testing.T) {
	eachSample(t, func(t *testing.T, set *Set, r *rand.Rand, m mixture, y []float64) {
		lo, hi := m(r), m(r)
		want := filter(y, func(v float64) bool { return lo <= v && v <= hi })
		if n := set.CountInside(y, lo, hi); n != len(want) {
			t.Fatalf("CountInside = %d, want %d", n, len(want))
		}
		dst, checkGuards := guarded(t, r, make([]float64, len(y)+spare))
		checkSame(t, "Keep", dst[:set.Keep(dst, y, lo, hi)], want)
		copy(dst, y)
		checkSame(t, "Keep in place", dst[:set.Keep(dst, dst[:len(y)], lo, hi)], want)
		checkGuards("Keep")
	})
}

// The cuts come in either order, so a value may be in both tails.
func TestTails(t *testing.T) {
	eachSample(t, func(t *testing.T, set *Set, r *rand.Rand, m mixture, y []float64) {
		lowCut, highCut := m(r), m(r)
		low, checkLow := guarded(t, r, make([]float64, len(y)+spare))
		high, checkHigh := guarded(t, r, make([]float64, len(y)+spare))
		nLow, nHigh := set.Tails(low, high, y, lowCut, highCut)
		checkSame(t, "the low tail", low[:nLow], filter(y, func(v float64) bool { return v <= lowCut }))
		checkSame(t, "the high tail", high[:nHigh], filter(y, func(v float64) bool { return v >= highCut }))
		checkLow("Tails")
		checkHigh("Tails")
	})
}

func TestSumsEqualTheirTwins(t *testing.T) {
	eachSample(t, func(t *testing.T, set *Set, r *rand.Rand, m mixture, y []float64) {
		got, want := set.Moments(y, 0.3, 1.7), twins().Moments(y, 0.3, 1.7)
		checkSame(t, "Moments", got[:], want[:])
		b := m.values(r, len(y))
		if got, want := set.Dot(y, b, 0.3, 1.7, -0.2, 0.9), twins().Dot(y, b, 0.3, 1.7, -0.2, 0.9); !same(got, want) {
			t.Fatalf("Dot of %d values = %v, want %v", len(y), got, want)
		}
	})
}

// With d = 1, 2, …, n the sums are exact, and Faulhaber's formulas give them.
func TestSumsOfPowers(t *testing.T) {
	const n = 333
	y, falling := make([]float64, n), make([]float64, n)
	for i := range y {
		y[i], falling[i] = float64(10+2*(i+1)), float64(7+4*(n-i))
	}
	want := [4]float64{n * (n + 1) / 2, n * (n + 1) * (2*n + 1) / 6, n * n * (n + 1) * (n + 1) / 4, n * (n + 1) * (2*n + 1) * (3*n*n + 3*n - 1) / 30}
	eachSet(t, func(t *testing.T, set *Set) {
		if got := set.Moments(y, 10, 0.5); got != want {
			t.Errorf("Moments = %v, want %v", got, want)
		}
		if got, want := set.Dot(y, falling, 10, 0.5, 7, 0.25), float64(n*(n+1)*(n+2)/6); got != want {
			t.Errorf("Dot = %v, want %v", got, want)
		}
	})
}
