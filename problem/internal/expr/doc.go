// Package expr compiles the expressions of a problem.
//
// Text becomes a [Tree] (lex.go, parse.go). A [Model] binds the tree's names (bind.go), which gives each node a closure
// (compile.go), and checks its size and its indices (check.go). The closures read one slice, the memory, that holds the
// variables, then the inputs, then a slot for each definition and each loop index. Derivatives come from walking the
// same tree onto a tape (record.go, tape.go).
//
// NaN stands for "no value", and every operation passes it on.
package expr

import "fmt"

// The limits of one problem's expressions.
const (
	MaxDepth      = 200         // of brackets, signs, powers and loops within one another
	MaxOperations = 200_000_000 // of one evaluation, with every reduction and family written out
	MaxOutputs    = 1_000_000   // constraints and equations, with every family written out
	// MaxDifferentiated is the most operations of a model that has exact derivatives, since the tape stores each one.
	MaxDifferentiated = 2_000_000
)

// Error is a fault at a place in an expression.
type Error struct {
	Offset  int // in bytes
	Message string
}

func (e *Error) Error() string { return e.Message }

// fail unwinds to the nearest catch.
func fail(offset int, format string, args ...any) {
	panic(&Error{offset, fmt.Sprintf(format, args...)})
}

// catch is deferred at the package's boundary. It lets other panics pass.
func catch(err *error) {
	switch cause := recover().(type) {
	case nil:
	case *Error:
		*err = cause
	default:
		panic(cause)
	}
}
