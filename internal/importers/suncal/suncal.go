// Package suncal converts a project of Suncal, Sandia's uncertainty calculator.
package suncal

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"go.yaml.in/yaml/v4"

	"github.com/montegum/montegum/internal/diag"
	"github.com/montegum/montegum/internal/importers/formula"
	"github.com/montegum/montegum/internal/importers/imported"
)

type converter struct {
	imported.Scenario
	file   string
	errors diag.List

	definitions map[string]*definition
	model       *formula.Model
	inputs      []*input
	functions   []*function
	input       map[string]*input // by Suncal's name
	function    map[string]*function
	effects     int // inputs and components so far
	terms       int // in the functions so far
}

// Convert converts the decoded text of a project. A scenario is one
// calculation, so the project's others are skipped, each with a warning.
func Convert(name, text string) (*imported.Scenario, error) {
	root, err := load(name, text)
	if err != nil {
		return nil, err
	}
	c := &converter{file: name, model: formula.NewModel(), input: map[string]*input{}, function: map[string]*function{}}
	c.Notef("Read as a Suncal project. Our random numbers are not Suncal's, so Monte Carlo figures agree within their sampling error.")
	var w imported.Writer
	if m := c.choose(root); len(c.errors) == 0 {
		c.calculation(&w, m)
	}
	if len(c.errors) > 0 {
		return nil, c.errors.Err()
	}
	c.Finish(&w)
	return &c.Scenario, nil
}

func (c *converter) fail(n *yaml.Node, format string, args ...any) {
	if len(c.errors) < 100 {
		c.errors = append(c.errors, diag.At(c.file, n.Line, format, args...))
	}
}

// choose returns the first propagation of uncertainty, or else the first sweep.
func (c *converter) choose(root *yaml.Node) *mapping {
	nodes := []*yaml.Node{root}
	if root.Kind == yaml.SequenceNode && len(root.Content) > 0 {
		nodes = root.Content
	}
	var calculations []*mapping
	var modes []string
	for _, n := range nodes {
		m := c.mapping(n)
		calculations, modes = append(calculations, m), append(modes, cmp.Or(c.text(m.get("mode")), "uncertainty"))
	}
	chosen := slices.IndexFunc(modes, func(mode string) bool { return mode == "uncertainty" || mode == "wizard" })
	if chosen < 0 {
		chosen = slices.Index(modes, "sweep")
	}
	for i, m := range calculations {
		what := fmt.Sprintf("the %.40q calculation", modes[i])
		if name := c.text(m.get("name")); name != "" && name != modes[i] {
			what += fmt.Sprintf(" named %.80q", name)
		}
		switch {
		case i == chosen:
		case chosen >= 0 && slices.Contains([]string{"uncertainty", "wizard", "sweep"}, modes[i]):
			c.Warnf("A scenario holds one calculation, so %s on line %d is skipped; save it as a project of its own to import it.", what, m.Line)
		case chosen >= 0:
			c.Warnf("Only an uncertainty calculation can be imported, so %s on line %d is skipped.", what, m.Line)
		case modes[i] == "reverse" || modes[i] == "reversesweep":
			c.fail(m.values["mode"], "%s works backwards from a required result, which cannot be imported; write mode: uncertainty to run the model forwards, "+
				"and give the imported output a target to learn what each input's uncertainty must be", what)
		default:
			c.fail(m.values["mode"], "%s cannot be imported; only an uncertainty calculation or a sweep can", what)
		}
	}
	if chosen < 0 {
		return nil
	}
	return calculations[chosen]
}

func (c *converter) calculation(w *imported.Writer, m *mapping) {
	c.defineUnits(m.get("unitdefs"))
	c.declareFunctions(m)
	c.readInputs(m)
	if len(c.errors) > 0 {
		return
	}
	c.translateFunctions()

	if name := c.text(m.get("name")); name != "" && name != "uncertainty" {
		w.Set("title", imported.String(name))
	}
	if description := c.text(m.get("description", "desc")); description != "" {
		w.Set("description", imported.Text(description))
	}
	w.Set("model", imported.Text(c.model.String()))
	for _, in := range c.inputs {
		in.write(w)
	}
	c.correlations(w, m)
	for _, f := range c.functions {
		c.output(w, f)
	}
	if c.text(m.get("mode")) == "sweep" {
		c.sweep(w, c.list(m.get("sweeps")))
	}
	var run imported.Fields
	if n := m.get("samples"); n != nil {
		run.AddNumber("trials", c.whole(n))
	}
	if n := m.get("seed"); n != nil && c.whole(n) != 0 { // to Suncal, 0 is no seed
		run.AddNumber("seed", c.whole(n))
	}
	if len(run) > 0 {
		w.Table("run")
		w.Fields(run)
	}
	c.warnOfUnread(m)
}

func (c *converter) correlations(w *imported.Writer, calculation *mapping) {
	stated := map[[2]string]float64{}
	for _, n := range c.list(calculation.get("correlations")) {
		m := c.mapping(n)
		first, second := c.text(m.get("var1")), c.text(m.get("var2"))
		if first == "" || second == "" || !m.has("cor") {
			c.fail(n, "the correlation is incomplete; give var1, var2 and cor")
			continue
		}
		a, b, r := c.findInput(first), c.findInput(second), c.number(m.get("cor"))
		c.warnOfUnread(m)
		pair := [2]string{min(first, second), max(first, second)}
		earlier, repeated := stated[pair]
		stated[pair] = r
		switch {
		case repeated && earlier != r:
			c.fail(n, "%.40s and %.40s are given two different correlations; remove one", first, second)
		case repeated || r == 0 || first == second && r == 1:
		case a == nil || b == nil || a == b:
			c.fail(n, "%.40q and %.40q are not two of the inputs; correct their names", first, second)
		case math.Abs(r) > 1:
			c.fail(n, "the correlation of %s and %s is %v; give a coefficient from -1 to 1", a.name, b.name, r)
		case len(a.apart)+len(b.apart) > 0:
			c.fail(n, "the correlation of %s and %s cannot be imported, since one has a component that is not centred on zero; centre it, or remove the correlation", a.name, b.name)
		default:
			if !a.normal() || !b.normal() {
				c.Warnf("%s", imported.CopulaWarning(a.name, b.name, "Suncal"))
			}
			w.Correlation(a.name, b.name, r)
		}
	}
	for _, in := range c.inputs {
		if len(stated) > 0 && len(in.components)+len(in.apart) > 1 {
			c.Warnf("The components of %s are drawn independently, as both linear budgets take them; "+
				"once a calculation has correlations, Suncal 1.7's Monte Carlo moves them together and overstates u.", in.name)
		}
	}
}

// sweep converts a sweep of one estimate. Suncal steps several sweeps together,
// where ours make a grid, and it also sweeps uncertainties and correlations.
func (c *converter) sweep(w *imported.Writer, sweeps []*yaml.Node) {
	if len(sweeps) == 0 {
		return
	}
	m := c.mapping(sweeps[0])
	in := c.findInput(c.text(m.get("var")))
	if len(sweeps) > 1 || c.text(m.get("comp")) != "nom" || in == nil || in.pinned || !m.has("values") {
		c.Warnf("The sweep on line %d is skipped, and the model is taken at its stated inputs; only a sweep of one estimate can be imported, "+
			"but a [sweep] with a file of points can vary several values and uncertainties.", m.Line)
		return
	}
	w.Table("sweep")
	w.Set(in.name, imported.Numbers(scaled(c.numbers(m.get("values")), in.unit.factor)))
}
