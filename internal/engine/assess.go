package engine

import (
	"context"
	"math"
	"strconv"

	"github.com/montegum/montegum/internal/figures"
	"github.com/montegum/montegum/internal/order"
	"github.com/montegum/montegum/internal/result"
)

// Tolerance is JCGM 101's δ (7.9.2): half a unit in the last of so many
// significant digits of u. It is 0 if u is.
func Tolerance(u float64, digits int) float64 {
	if !(u > 0) || math.IsInf(u, 0) {
		return 0
	}
	half, _ := strconv.ParseFloat("5e"+strconv.Itoa(figures.Place(u, digits)-1), 64)
	return half
}

// assess turns the trials so far into figures, verdicts and warnings.
func (o *Outcome) assess(ctx context.Context, exact bool) error {
	s, err := o.sampler.summarise(ctx, exact)
	if err != nil {
		return err
	}
	o.Outputs, o.Warnings, o.Converged = make([]Output, len(s.outputs)), nil, true
	for n, stats := range s.outputs {
		out := &o.Outputs[n]
		if exact {
			o.warnOfInvalid(n)
		}
		o.describe(n, stats)
		spread, spreadError := out.U, out.Error.U
		if math.IsNaN(spread) {
			if spread, err = o.centralHalfWidth(ctx, n); err != nil {
				return err
			}
			spreadError = 0
		}
		o.validate(n, stats, spread, spreadError)
		o.settle(n)
		o.Converged = o.Converged && len(out.unsettled) == 0 && !out.Coarse
	}
	o.Covariance = s.correlation
	for a, row := range o.Covariance {
		for b := range row {
			if row[b] *= o.Outputs[a].U * o.Outputs[b].U; o.Outputs[a].U*o.Outputs[b].U == 0 {
				row[b] = 0
			}
		}
	}
	return nil
}

func (o *Outcome) describe(output int, s statistics) {
	out, name, n := &o.Outputs[output], o.job.Model.Outputs[output].Name, float64(s.valid)
	own := s.intervals[0]
	out.Intervals, out.Invalid = s.intervals, o.Trials-s.valid
	out.Figures = result.Figures{Mean: s.mean, U: s.u, Symmetric: own.Symmetric, Shortest: own.Shortest}
	out.Error = result.Figures{Mean: s.u / math.Sqrt(n), Symmetric: own.SymmetricError, Shortest: own.ShortestError}
	if s.u > 0 {
		out.Error.U = s.u / 2 * math.Sqrt(max(s.kurtosis-(n-3)/(n-1), 0)/n)
	}
	for _, count := range s.inside[:len(o.job.query(output).Regions)] {
		out.Inside = append(out.Inside, float64(count)/n)
	}

	// n/kurtosis counts the trials that would give the variance if they weighed the same.
	source, dof := o.heaviestTail(output)
	switch carriers := n / s.kurtosis; {
	case s.u == 0:
		return
	case dof <= 1:
		out.Mean = math.NaN()
		o.warn("The mean and u of %s do not exist, since %s has a t distribution with only %s degree of freedom. The coverage interval is sound, and is judged alone.", name, source, figures.Short(dof, 3))
	case dof <= 2:
		o.warn("The Monte Carlo u of %s does not exist, since %s has a t distribution with only %s degrees of freedom. The coverage interval is sound, and is judged alone.", name, source, figures.Short(dof, 3))
	case carriers >= min(25, n/50):
		return
	case out.Error.Mean > (own.Symmetric[1]-own.Symmetric[0])/100 && own.Symmetric[1] > own.Symmetric[0]:
		out.Mean = math.NaN()
		o.warn("The Monte Carlo u of %s is not stable, nor is the mean, and they may not exist: a handful of extreme trials carry them. The coverage interval is sound, and is judged alone.", name)
	default:
		o.warn("The Monte Carlo u of %s is not stable, and may not exist: a handful of extreme trials carry it, and they may move the mean too. The coverage interval is sound, and is judged alone.", name)
	}
	out.U, out.Error.U, out.Error.Mean = math.NaN(), math.NaN(), math.NaN()
}

// heaviestTail finds the t distribution with no variance and the fewest degrees
// of freedom that the output follows as far out as trials go.
func (o *Outcome) heaviestTail(output int) (source string, dof float64) {
	m := o.job.Model
	dof = math.Inf(1)
	for i := range m.Inputs {
		for k, s := range m.Inputs[i].Sources {
			if s.Distribution.Name() != "t" || !math.IsInf(s.Distribution.StdDev(), 1) {
				continue
			}
			if own := sampledDof(s); own < dof && o.follows(output, i, s.U) {
				source, dof = m.Inputs[i].Label(k), own
			}
		}
	}
	return source, dof
}

// follows reports whether an output keeps growing as an input moves out by many
// times u. The other inputs stand off their estimates, where a factor may be zero.
func (o *Outcome) follows(output, input int, u float64) bool {
	m := o.job.Model
	model, x, y := m.Function(), m.Estimates(), make([]float64, len(m.Outputs))
	for i := range x {
		x[i] += m.Inputs[i].U * (0.5 + 1/float64(3+i))
	}
	at := func(steps float64) float64 {
		x[input] = m.Inputs[input].Estimate + steps*u
		model(x, y)
		return y[output]
	}
	centre := at(0)
	for _, side := range [2]float64{-1, 1} {
		if near, far := math.Abs(at(10*side)-centre), math.Abs(at(100*side)-centre); far > 5*near && far > 1e-13*math.Abs(centre) {
			return true
		}
	}
	return false
}

// centralHalfWidth stands in for a u that does not exist.
func (o *Outcome) centralHalfWidth(ctx context.Context, output int) (float64, error) {
	first, err := o.firstTrials(ctx, secondPass)
	if err != nil {
		return 0, err
	}
	y := validTogether(first[output : output+1])[0]
	if len(y) < 3 {
		return 0, nil
	}
	q, r := order.Ranks(int64(len(y)), 0.6827)
	return order.Select(y, int(r+q-1))/2 - order.Select(y, int(r-1))/2, nil
}

// spacing is the step by which rounding moves an output.
func (o *Outcome) spacing(output int) float64 {
	m, size := o.job.Model, 0.0
	if b := o.job.Budgets[output]; b != nil {
		size = math.Abs(b.Value)
	}
	step := math.Nextafter(size, math.Inf(1)) - size
	if m.Trace == nil {
		return step
	}
	spread := make([]float64, len(m.Inputs))
	for i := range spread {
		spread[i] = 3 * m.Inputs[i].U
	}
	return max(step, m.Trace.Spacing(m.Outputs[output].Node, spread))
}

// validate is the comparison of JCGM 101 8.2. The verdict is undecided while
// three standard errors, of an end or of the u that sets δ, could tip it.
func (o *Outcome) validate(output int, s statistics, spread, spreadError float64) {
	j, out, b := o.job, &o.Outputs[output], o.job.Budgets[output]
	nan, v := math.NaN(), &out.Validation
	*v = result.Validation{Tolerance: Tolerance(spread, j.Digits), DLow: nan, DHigh: nan, ActualCoverage: nan, Verdict: result.NotValidated}
	if b == nil {
		return
	}
	spacing := o.spacing(output)
	if b.U == 0 && s.u <= 4*spacing && math.Abs(s.mean-b.Value) <= max(4*spacing, 1e-9*math.Abs(b.Value)) {
		// All that is left of a constant, or of full cancellation, is rounding.
		point := [2]float64{b.Value, b.Value}
		out.Figures, out.Error = result.Figures{Mean: b.Value, Symmetric: point, Shortest: point}, result.Figures{}
		for i := range out.Intervals {
			out.Intervals[i] = order.Intervals{Symmetric: point, Shortest: point}
		}
		*v = result.Validation{ActualCoverage: 1, Verdict: result.Validated}
		return
	}
	if out.Coarse = b.U > 0 && spacing > Tolerance(b.U, j.Digits); out.Coarse {
		m := j.Model.Outputs[output]
		o.warn("Floating-point numbers are %s apart at %s, and that spacing hides its u of %s from Monte Carlo. Model the deviation from a nominal value instead.",
			withUnit(spacing, m.Unit), m.Name, withUnit(b.U, m.Unit))
	}

	ends, errors, power := out.Symmetric, out.Error.Symmetric, 2.0
	if j.Shortest {
		ends, errors, power = out.Shortest, out.Error.Shortest, 3
	}
	v.DLow, v.DHigh = math.Abs(b.Interval[0]-ends[0]), math.Abs(b.Interval[1]-ends[1])
	v.ActualCoverage = float64(s.inside[len(s.inside)-1]) / float64(s.valid)
	strict, lax := Tolerance(spread-3*spreadError, j.Digits), Tolerance(spread+3*spreadError, j.Digits)
	q, _ := order.Ranks(s.valid, j.Coverage)
	inside, outside, growth := s.valid-q >= leastOutside, false, 1.0
	for end, d := range [2]float64{v.DLow, v.DHigh} {
		doubt := float64(3*errors[end]) + spacing
		out.Doubt = max(out.Doubt, doubt)
		inside, outside = inside && d+doubt <= strict, outside || d-doubt > lax
		if gap := math.Abs(d-v.Tolerance) - spacing; gap > 0 {
			growth = max(growth, raise(3*errors[end]/gap, power))
		}
	}
	switch {
	case outside && s.valid-q >= leastOutside:
	case inside:
		v.Verdict = result.Validated
	default:
		if v.Verdict = result.Undecided; !out.Coarse {
			out.shortfall = min(max(growth, 1.01), 4)
		}
	}
}

// leastOutside is how many trials must lie outside an interval for the standard
// errors of its ends to be worth a verdict.
const leastOutside = 20

func raise(x, power float64) float64 {
	if power == 3 {
		return x * x * x
	}
	return x * x
}

func withUnit(v float64, unit string) string {
	if unit == "" {
		return figures.Short(v, 3)
	}
	return figures.Short(v, 3) + " " + unit
}
