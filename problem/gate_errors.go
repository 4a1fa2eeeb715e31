package problem

import "errors"

// The reasons for which a [Gate] closes by itself. An [Evaluator] that has never given a value may give up sooner
// than the gate would, by returning Abort(ErrHopeless).
var (
	ErrBudget   = errors.New("the budget of evaluations is spent")
	ErrTarget   = errors.New("the target is reached")
	ErrStall    = errors.New("too many evaluations in a row brought no gain")
	ErrHopeless = errors.New("no evaluation has succeeded")
	ErrIdle     = errors.New("the machine keeps asking for points that are known already or not finite")
)

// Abort marks an error from a [Func] or an [Evaluator] as one that ends the run, where any other fails one point.
// Abort(nil) is nil.
func Abort(cause error) error {
	if cause == nil {
		return nil
	}
	return aborted{cause}
}

// IsAbort reports whether err was made by [Abort].
func IsAbort(err error) bool {
	_, is := errors.AsType[aborted](err)
	return is
}

type aborted struct{ error }

func (a aborted) Unwrap() error { return a.error }
