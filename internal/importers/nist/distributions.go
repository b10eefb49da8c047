package nist

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/montegum/montegum/distributions"
	"github.com/montegum/montegum/internal/importers/imported"
)

// Codes that need more than their entry in families.
const (
	normal           = 7
	truncatedNormal  = 8
	scaledT          = 12
	constant         = 20
	scaledBeta       = 21
	sample           = 24
	asymmetric       = 26
	negativeBinomial = 28
)

// families gives, by the Machine's code, our distribution and the file's
// parameters in order. Those that a scenario also has bear its keys.
var families = [...]struct{ distribution, parameters string }{
	0:  {"binomial", "p"},
	1:  {"beta", "value u"},
	2:  {"beta", "shape shape"},
	3:  {"gamma", "dof"},
	4:  {"exponential", "value"},
	5:  {"gamma", "value u"},
	6:  {"gamma", "shape scale"},
	7:  {"normal", "value u"},
	8:  {"truncated-normal", "value u min max"},
	9:  {"rectangular", "value u"},
	10: {"rectangular", "min max"},
	11: {"t", "value sd dof"},
	12: {"t", "value u dof"},
	13: {"triangular", "value u"},
	14: {"triangular", "min max"},
	15: {"triangular", "min mode max"},
	16: {"rectangular", "value u"},
	17: {"rectangular", "min max"},
	18: {"weibull", "value u"},
	19: {"weibull", "shape scale"},
	20: {"", "value"},
	21: {"beta", "value u min max"},
	22: {"beta", "shape shape min max"},
	23: {"lognormal", "value u"},
	24: {"empirical", "samples"},
	26: {"asymmetric", "median lower upper coverage"},
	27: {"binomial", "n p"},
	29: {"poisson", "value"},
}

// describe returns the keys of an input with the given code and parameters.
func (c *converter) describe(name string, code int, p []float64) (imported.Fields, error) {
	if code == negativeBinomial {
		return nil, errors.New("the negative binomial distribution (code 28) cannot be imported; a gamma of the same mean and standard deviation (code 5) is close for large counts")
	}
	if code < 0 || code >= len(families) || families[code].parameters == "" {
		return nil, fmt.Errorf("%d is not the code of a distribution; choose one in the Uncertainty Machine and save the file again", code)
	}
	if code == truncatedNormal && len(p) == 4 && math.IsInf(p[2], -1) && math.IsInf(p[3], 1) {
		code, p = normal, p[:2]
	}
	var fields imported.Fields
	fields.AddString("distribution", families[code].distribution)
	if code == sample {
		if _, err := distributions.Empirical(p); err != nil {
			return nil, err
		}
		if n := float64(len(p)); n > 1 {
			c.Warnf("The linear budget takes the standard deviation of the values of %s as they are resampled, with the divisor n; NIST's has n − 1, and is %.2g %% larger.",
				name, 100*(math.Sqrt(n/(n-1))-1))
		}
		fields.Add("samples", imported.Numbers(p))
		return fields, nil
	}
	keys := strings.Fields(families[code].parameters)
	if len(p) != len(keys) {
		return nil, fmt.Errorf("code %d takes %d parameters but has %d; give %s, separated by semicolons", code, len(keys), len(p), strings.Join(keys, ", "))
	}
	if err := check(code, keys, p); err != nil {
		return nil, err
	}
	keys, p = c.restate(name, code, keys, p)
	if err := exists(families[code].distribution, code, p); err != nil {
		return nil, err
	}
	for i, key := range keys {
		if !math.IsInf(p[i], 0) { // an open end of a truncated normal
			fields.AddNumber(key, p[i])
		}
	}
	return fields, nil
}

func check(code int, keys []string, p []float64) error {
	for i, key := range keys {
		switch {
		case math.IsInf(p[i], 0) && (code != truncatedNormal || i < 2):
			return fmt.Errorf("parameter %d (%s) is infinite; give a number", i+1, key)
		case p[i] <= 0 && slices.Contains([]string{"u", "sd", "dof", "shape", "scale", "n"}, key):
			return fmt.Errorf("parameter %d (%s) is %v; it must be positive, and a constant has code 20", i+1, key, p[i])
		case key == "max" && p[i] <= p[slices.Index(keys, "min")]:
			return errors.New("the right end point is not above the left one; give the lower first")
		case key == "sd" && p[i+1] <= 2:
			return errors.New("a t with 2 or fewer degrees of freedom has no standard deviation; give its scale, with code 12")
		}
	}
	if code == asymmetric && !(p[1] < p[0] && p[0] < p[2] && 0 < p[3] && p[3] < 1) {
		return errors.New("code 26 takes a median, the two ends of an interval around it, and a probability between 0 and 1; check their order")
	}
	return nil
}

// restate turns the parameters that a scenario lacks into those it has.
func (c *converter) restate(name string, code int, keys []string, p []float64) ([]string, []float64) {
	moments := func(mean, u float64, ends ...float64) ([]string, []float64) {
		return []string{"value", "u", "min", "max"}[:2+len(ends)], append([]float64{imported.Tidy(mean), imported.Tidy(u)}, ends...)
	}
	switch code {
	case 0:
		return []string{"n", "p"}, []float64{1, p[0]}
	case 2:
		d := distuv.Beta{Alpha: p[0], Beta: p[1]}
		return moments(d.Mean(), d.StdDev())
	case 3:
		return moments(p[0], math.Sqrt(2*p[0]))
	case 6:
		return moments(p[0]*p[1], math.Sqrt(p[0])*p[1])
	case 19:
		d := distuv.Weibull{K: p[0], Lambda: p[1]}
		return moments(d.Mean(), d.StdDev())
	case 22:
		d := distuv.Beta{Alpha: p[0], Beta: p[1]}
		return moments(p[2]+(p[3]-p[2])*d.Mean(), (p[3]-p[2])*d.StdDev(), p[2], p[3])
	case scaledT:
		if dof := p[2]; dof > 2 {
			return []string{"value", "sd", "dof"}, []float64{p[0], imported.Tidy(p[1] * math.Sqrt(dof/(dof-2))), dof}
		}
	case scaledBeta:
		if width := p[3] - p[2]; imported.Tidy(width) != 1 {
			c.Warnf("%s is drawn with the standard deviation that the file states, %v; NIST's source scales it by the root of the range, to %.4g.",
				name, p[1], p[1]*math.Sqrt(width))
		}
	case asymmetric:
		c.Warnf("%s is drawn as two half-normals through the stated median and end points, and the linear budget takes their mean and standard deviation; "+
			"NIST fits a skew-normal or an extreme-value distribution, and takes its median and MAD.", name)
		z := -distuv.UnitNormal.Quantile((1 - p[3]) / 2)
		return []string{"value", "minus", "plus"}, []float64{p[0], imported.Tidy((p[0] - p[1]) / z), imported.Tidy((p[2] - p[0]) / z)}
	}
	return keys, p
}

// exists reports why there is no such distribution, so that the mistake is
// placed in the user's file and not in the scenario made from it.
func exists(distribution string, code int, p []float64) (err error) {
	if code != truncatedNormal && slices.ContainsFunc(p, func(x float64) bool { return math.IsNaN(x - x) }) {
		return errors.New("the parameters are too large or too small to compute with; check them")
	}
	switch distribution {
	case "beta":
		p = append(slices.Clip(p), 0, 1)
		_, err = distributions.Beta(p[0], p[1], p[2], p[3])
	case "binomial":
		_, err = distributions.Binomial(p[0], p[1])
	case "exponential":
		_, err = distributions.Exponential(p[0])
	case "gamma":
		_, err = distributions.Gamma(p[0], p[1])
	case "lognormal":
		_, err = distributions.Lognormal(p[0], p[1])
	case "poisson":
		_, err = distributions.Poisson(p[0])
	case "truncated-normal":
		_, err = distributions.TruncatedNormal(p[0], p[1], p[2], p[3])
	case "weibull":
		_, err = distributions.Weibull(p[0], p[1])
	case "triangular":
		if len(p) == 3 {
			_, err = distributions.Triangular(p[0], p[1], p[2])
		}
	}
	return err
}
