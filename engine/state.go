package engine

import "strings"

// Event is what an action reports. The declaration, not the action, decides where it leads.
type Event string

// Events that most machines need.
const (
	Done Event = "done"
	Yes  Event = "yes"
	No   Event = "no"
)

// Answer turns a condition into [Yes] or [No].
func Answer(condition bool) Event {
	if condition {
		return Yes
	}
	return No
}

// Edge is one way out of a state.
type Edge struct {
	event Event
	to    string
	only  condition
}

// condition is a parameter, and those of its choices under which an edge can be taken, with spaces between them.
type condition struct{ parameter, choices string }

// On declares that an event leads to the named state.
func On(event Event, to string) Edge { return Edge{event: event, to: to} }

// Then declares that [Done] leads to the named state.
func Then(to string) Edge { return On(Done, to) }

// When says that the edge is taken only if a [Choice] parameter has one of these values, so that a diagram for other
// settings can leave it out. It does not change how the machine runs.
func (e Edge) When(parameter string, choices ...string) Edge {
	e.only = condition{parameter, strings.Join(choices, " ")}
	return e
}

// StateOf is one state of a machine whose actions work on data of type D.
type StateOf[D any] struct {
	info  StateInfo
	edges []Edge
	inner *Declaration
	act   func(D) Event
	call  func(D) (Instance, func() Event)
	until func(D) bool
}

// State declares a box of the flowchart: an action, and where each of its events leads.
func State[D any](name, doc string, action func(D) Event, edges ...Edge) StateOf[D] {
	return StateOf[D]{info: StateInfo{Name: name, Doc: doc}, act: action, edges: edges}
}

// Decision declares a diamond of the flowchart: a test that changes nothing and only picks an event.
func Decision[D any](name, question string, test func(D) Event, edges ...Edge) StateOf[D] {
	state := State(name, question, test, edges...)
	state.info.Decision = true
	return state
}

// Final declares a state that ends the machine.
func Final[D any](name, doc string) StateOf[D] {
	return StateOf[D]{info: StateInfo{Name: name, Doc: doc, Final: true}}
}

// Nested declares a state that runs another machine. enter makes that machine's data; when it has ended, leave
// reads the same data and picks the event.
func Nested[D, I any](name, doc string, inner *Machine[I], enter func(D) I, leave func(D, I) Event, edges ...Edge) StateOf[D] {
	if inner == nil || enter == nil || leave == nil {
		return State[D](name, doc, nil, edges...) // Declare reports it as a state without an action
	}
	return nesting(name, doc, inner.declaration, edges, func(data D) (Instance, func() Event) {
		innerData := enter(data)
		return inner.With(innerData), func() Event { return leave(data, innerData) }
	})
}

// Slot declares a state that runs whichever machine enter returns. Diagrams show the usual one.
func Slot[D any](name, doc string, usual *Declaration, enter func(D) Instance, leave func(D) Event, edges ...Edge) StateOf[D] {
	if usual == nil || enter == nil || leave == nil {
		return State[D](name, doc, nil, edges...)
	}
	state := nesting(name, doc, usual, edges, func(data D) (Instance, func() Event) {
		return enter(data), func() Event { return leave(data) }
	})
	state.info.Slot = true
	return state
}

func nesting[D any](name, doc string, inner *Declaration, edges []Edge, call func(D) (Instance, func() Event)) StateOf[D] {
	return StateOf[D]{info: StateInfo{Name: name, Doc: doc, Runs: inner.Name}, inner: inner, call: call, edges: edges}
}

// Until makes a [Nested] or [Slot] state drop its machine early. The test is made before each inner transition,
// at any depth; once it holds, the state's leave function runs as if the machine had ended.
func (s StateOf[D]) Until(enough func(D) bool) StateOf[D] {
	s.until = enough
	return s
}

// Compares says which numbers decide the state's event, as in "trial_f with fx". The debugger and the workbench show
// this text, with the value after each word that names one of the machine's variables or parameters.
func (s StateOf[D]) Compares(text string) StateOf[D] {
	s.info.Compares = text
	return s
}
