package distributions

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"
)

var inf = math.Inf(1)

func isFinite(x float64) bool { return math.Abs(x) < inf }

func finite(name string, x float64) error {
	if isFinite(x) {
		return nil
	}
	return fmt.Errorf("%s is %v; give a finite number", name, x)
}

func positive(name string, x float64) error {
	if x > 0 && x < inf {
		return nil
	}
	return fmt.Errorf("%s is %v; give a finite number greater than 0", name, x)
}

// first returns the first error that is not nil.
func first(errs ...error) error {
	for _, err := range errs {
		if err != nil {
			return err
		}
	}
	return nil
}

// centred checks a value and the width about it.
func centred(value float64, widthName string, width float64) error {
	if err := first(finite("value", value), positive(widthName, width)); err != nil {
		return err
	}
	if !isFinite(math.Abs(value) + 2*width) {
		return fmt.Errorf("value %v with %s %v overflows; use a larger unit", value, widthName, width)
	}
	return nil
}

// ordered checks a pair of limits, which may be infinite.
func ordered(low, high float64) error {
	if low < high {
		return nil
	}
	return fmt.Errorf("min is %v and max is %v; give a min that is less than max", low, high)
}

// bounded checks a pair of finite limits.
func bounded(low, high float64) error {
	if err := first(finite("min", low), finite("max", high), ordered(low, high)); err != nil {
		return err
	}
	if !isFinite(high - low) {
		return fmt.Errorf("the range from min %v to max %v overflows; use a larger unit", low, high)
	}
	return nil
}

// relative checks the mean and standard deviation of a positive quantity.
func relative(mean, u float64) error {
	if err := first(positive("value", mean), positive("u", u)); err != nil {
		return err
	}
	switch ratio := u / mean; {
	case ratio < 1e-30:
		return fmt.Errorf("u %v is too small beside value %v for this shape; use a normal distribution", u, mean)
	case ratio > 1e4:
		return fmt.Errorf("u %v is over 10000 times value %v, so that no sample would show it; check both and their units", u, mean)
	}
	return nil
}

// interior reports whether p lies strictly between 0 and 1.
func interior(p float64) bool { return p > 0 && p < 1 }

// end is the quantile of a p that is not interior.
func end(p, low, high float64) float64 {
	switch p {
	case 0:
		return low
	case 1:
		return high
	}
	return math.NaN()
}

func clamp(x, low, high float64) float64 { return min(max(x, low), high) }

// symmetricCDF is the CDF at a deviation v from the centre of a symmetric
// distribution that has the probability tail beyond |v|.
func symmetricCDF(v, tail float64) float64 {
	if v > 0 {
		return 1 - tail
	}
	return tail
}

// uniform draws from the open interval (0, 1), for the reference engine.
func uniform(src rand.Source) float64 {
	for {
		if r := (distuv.Uniform{Max: 1, Src: src}).Rand(); r > 0 {
			return r
		}
	}
}
