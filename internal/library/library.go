// Package library holds the functions that every model can call, written in
// the model language, and the data behind them.
package library

import "github.com/montegum/montegum/internal/syntax"

// An Argument is what Lookup may know of an argument: its text, if it is one.
type Argument struct {
	IsText bool
	Text   string
}

// Lookup returns the statement to inline for a call, or nil and no error if the
// library has no such function. Helpers and values are found only from inside.
// The statement must not be changed.
func Lookup(name string, args []Argument, inside bool) (*syntax.Statement, error) { return nil, nil }

// Names returns the functions that a user can call.
func Names() []string { return nil }
