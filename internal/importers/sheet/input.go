package sheet

import (
	"math"

	"github.com/montegum/montegum/internal/importers/imported"
	"github.com/montegum/montegum/internal/tables"
)

// An input is a source or, in our own budgets, a source with its components.
type input struct {
	name, description, unit string
	estimate                float64
	parts                   []part
	matters                 bool // some output is sensitive to it
}

type part struct {
	component string
	u         float64
	fields    imported.Fields
}

func (in *input) u() (u float64) {
	for _, p := range in.parts {
		u = math.Hypot(u, p.u)
	}
	return u
}

// uncertainty returns the keys that give a source's distribution.
func (b *budget) uncertainty(s *source, component bool) (f imported.Fields) {
	if s.u == 0 {
		if component {
			f.AddNumber("u", 0)
		}
		return f
	}
	name, finite := s.distribution.name, !math.IsInf(s.dof, 1)
	positive := !component && s.estimate.Value > 0
	add := func(key string, x float64) { f.AddNumber(key, imported.Tidy(x)) }
	f.AddString("distribution", name)
	switch ratio := s.limit / s.u; {
	case shapeDivisor(name) > 0 && s.limit > 0:
		add("half_width", s.limit)
	case name == "trapezoidal" && ratio >= math.Sqrt(3) && ratio <= math.Sqrt(6):
		add("half_width", s.limit)
		add("beta", math.Sqrt(min(max(6/(ratio*ratio)-1, 0), 1))) // GUM 4.3.9
	case name == "curvilinear-trapezoid" && finite && s.dof > 0.5:
		add("half_width", s.u*math.Sqrt(3))
		add("inexactness", s.u*math.Sqrt(1.5/s.dof)) // GUM G.4.2
		return f
	case name == "exponential" && positive && math.Abs(s.u/s.estimate.Value-1) < 1e-9:
	case shapeDivisor(name) > 0, is(name, "gamma lognormal weibull") && positive:
		add("u", s.u)
	default:
		if name != "t" || !finite {
			f[0].Value = imported.String("normal")
		}
		if s.limit > 0 && s.limit != s.u {
			add("expanded", s.limit)
			add("k", ratio)
		} else {
			add("u", s.u)
		}
		if name != "normal" && name != "t" {
			b.report.Warnf("The table does not hold the shape of the %s distribution of %q, so it was sampled as normal.", name, tables.Brief(b.label(s.row)))
			if finite {
				f.Add("dof_sampled", imported.Bool(false))
			}
		}
	}
	if finite {
		add("dof", s.dof)
	}
	return f
}

func (in *input) write(w *imported.Writer) {
	var f imported.Fields
	if in.description != in.name {
		f.AddString("description", in.description)
	}
	f.AddNumber("value", in.estimate)
	f.AddString("unit", in.unit)
	var components []imported.Value
	for _, p := range in.parts {
		if p.component == "" {
			f = append(f, p.fields...)
		} else {
			components = append(components, imported.Inline(append(imported.Fields{{Key: "name", Value: imported.String(p.component)}}, p.fields...)))
		}
	}
	if len(components) > 0 {
		f.Add("components", imported.Array(components...))
	}
	w.Table("inputs", in.name)
	w.Fields(f)
}
