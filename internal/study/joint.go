package study

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/montegum/montegum/internal/engine"
	"github.com/montegum/montegum/internal/result"
)

// joint describes the outputs together. The linear method's coverage factors are
// those of a multivariate normal distribution (JCGM 102 6.5.3).
func (st *Study) joint(ctx context.Context, outcome *engine.Outcome) (j *result.Joint, err error) {
	region := func(covariance [][]float64) result.Region {
		return result.Region{Covariance: covariance, Correlation: engine.Correlation(covariance), Ellipsoid: math.NaN()}
	}
	j = &result.Joint{GUM: region(st.linear.Covariance), MC: region(outcome.Covariance)}
	m, p := float64(len(outcome.Outputs)), st.Job.Coverage
	j.GUM.Rectangle = -distuv.UnitNormal.Quantile((1 - p) / (2 * m))
	if engine.Whitening(j.GUM.Covariance) != nil {
		j.GUM.Ellipsoid = math.Sqrt(distuv.ChiSquared{K: m}.Quantile(p))
	}
	j.MC.Ellipsoid, j.MC.Rectangle, j.Trials, err = outcome.CoverageFactors(ctx)
	return j, err
}
