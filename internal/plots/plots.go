// Package plots draws a Result or a Sweep as SVG and PNG.
package plots

import (
	"errors"

	"github.com/montegum/montegum/internal/result"
)

// A Figure is one picture. Nothing is drawn until SVG or PNG is called.
type Figure struct {
	Kind    string // one of Kinds
	Output  string // the output's name; "" if the figure belongs to the whole
	Caption string // plain text
}

// Kinds lists the kinds of Figure.
func Kinds() []string {
	return []string{"density", "contributions", "fishbone", "convergence", "joint", "fit", "sweep"}
}

// All returns the figures of r that have something to show, most important first.
func All(r *result.Result) []Figure { return nil }

// AllSweep returns the figures of s that have something to show, most important first.
func AllSweep(s *result.Sweep) []Figure { return nil }

// Sheet stacks figures into one picture.
func Sheet(figures []Figure) Figure { return Figure{} }

// SVG returns a bare svg element that scales to its container.
func (f Figure) SVG() ([]byte, error) { return nil, errors.New("there is nothing to plot") }

// PNG returns the figure as a PNG file.
func (f Figure) PNG() ([]byte, error) { return nil, errors.New("there is nothing to plot") }
