package distributions

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

// Round figures, as people type them, and figures of every size.
func TestRandomParameters(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	size := func(from, to float64) float64 {
		if random.IntN(2) == 0 {
			return float64(1+random.IntN(12)) / 4
		}
		return math.Pow(10, from+(to-from)*random.Float64())
	}
	for range 300 {
		try := func(d Distribution, err error) {
			if err == nil {
				t.Run(fmt.Sprintf("%s of mean %v and sd %v", d.Name(), d.Mean(), d.StdDev()), func(t *testing.T) { checkQuantiles(t, d) })
			}
		}
		try(StudentT(0, 1, size(-1, 18)))
		try(Gamma(1, size(-9, 1)))
		try(Weibull(1, size(-9, 4)))
		try(Lognormal(1, size(-9, 4)))
		try(Beta(size(-9, 0.6), size(-10, 0), 0, 4))
		try(CurvilinearTrapezoid(0, 3, size(-9, 0.47)))
		try(TruncatedNormal(size(-3, 3)-size(-3, 3), 1, 0, size(-6, 6)))
		try(Poisson(size(-6, 15)))
		try(Binomial(math.Ceil(size(0, 15)), size(-15, 0)))
	}
}
