package expr

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/fsmrun/fsmrun/problem/internal/spelling"
)

// Model is the expressions of one problem. It is built in order: inputs and data, definitions, then outputs.
// After that it is safe for concurrent use.
type Model struct {
	variables []string
	whole     bool // whether n and x[i] refer to all the variables
	inputs    int
	symbols   map[string]symbol
	runs      map[string]*array
	checker   checker // its memory has a cell for every slot

	definitions                         []definition
	objective                           *node // nil for a system of equations
	inequalities, equalities, residuals []output
	moreObjectives                      []output // each has 0 on its right

	memories, recorders sync.Pool
}

// symbol is data or a list of inputs if one of those is set, else a slot.
type symbol struct {
	data   *Data
	list   *array
	slot   int
	degree degree
}

func number(value float64) symbol { return symbol{data: &Data{Values: []float64{value}}} }

type definition struct {
	slot int
	node *node
}

// NewModel returns a model of the variables, whose names must differ.
func NewModel(variables []string) *Model {
	m := NewFormula(variables)
	m.whole = true
	return m
}

// NewFormula is like [NewModel] for values that are not one vector, so that n and x[i] have no meaning of their own.
func NewFormula(names []string) *Model {
	m := &Model{variables: slices.Clone(names), symbols: make(map[string]symbol, len(names)), runs: map[string]*array{}}
	m.checker.read = map[*Data][]bool{}
	for _, name := range names {
		m.symbols[name] = symbol{slot: m.newSlot(), degree: linear}
	}
	m.memories.New = func() any { return new(make([]float64, len(m.checker.memory))) }
	m.recorders.New = func() any { return newRecorder(m) }
	return m
}

func (m *Model) newSlot() int {
	m.checker.memory = append(m.checker.memory, 0)
	return len(m.checker.memory) - 1
}

func (m *Model) define(name string, meaning symbol) error {
	if _, taken := m.symbols[name]; taken {
		return fmt.Errorf("the name %s is already in use", spelling.Quote(name))
	}
	m.symbols[name] = meaning
	return nil
}

// AddInput names the next of the values that [Model.EvaluateWith] obtains for each point.
func (m *Model) AddInput(name string) error {
	m.inputs++
	return m.define(name, symbol{slot: m.newSlot(), degree: nonlinear})
}

// AddInputs is [Model.AddInput] for the next count values, as one list.
func (m *Model) AddInputs(name string, count int) error {
	list := &array{first: len(m.checker.memory), count: count, isInput: true}
	for range count {
		m.newSlot()
	}
	m.inputs += count
	return m.define(name, symbol{list: list})
}

// AddData names a number or a list.
func (m *Model) AddData(name string, data Data) error {
	if data.Rank > 0 {
		m.checker.read[&data] = make([]bool, data.length())
	}
	return m.define(name, symbol{data: &data})
}

// AddDefinition adds a tree from [ParseDefinition]. One that needs no variable is computed now.
func (m *Model) AddDefinition(t *Tree) (err error) {
	defer catch(&err)
	m.prepare(t.root)
	meaning := symbol{degree: t.root.degree}
	if meaning.degree == constant {
		meaning = number(t.root.eval(m.checker.memory))
	} else {
		meaning.slot = m.newSlot()
		m.definitions = append(m.definitions, definition{meaning.slot, t.root})
	}
	if err := m.define(t.defines.text, meaning); err != nil {
		fail(t.defines.start, "%v", err)
	}
	return nil
}

// SetObjective makes a tree from [Parse] the first output. Without one, that is the sum of the squared residuals.
// Each further call adds an objective, which comes after all other outputs.
func (m *Model) SetObjective(t *Tree) (err error) {
	defer catch(&err)
	if m.whole && (t.root.kind == compareNode || t.root.kind == logicNode) {
		fail(t.root.offset, "the objective is an expression alone, with no = or comparison")
	}
	m.prepare(t.root)
	if m.objective == nil {
		m.objective = t.root
	} else {
		m.moreObjectives = append(m.moreObjectives, output{link: &link{left: t.root, right: literal(0)}})
	}
	return nil
}

func (m *Model) prepare(n *node) {
	m.bind(n, nil)
	m.checker.measure(n)
	m.checker.check(n, true)
}

// Shape returns the numbers of outputs of each kind, which follow the objective in this order.
func (m *Model) Shape() (inequalities, equalities, residuals int) {
	return len(m.inequalities), len(m.equalities), len(m.residuals)
}

func (m *Model) groups() [4][]output {
	return [...][]output{m.inequalities, m.equalities, m.residuals, m.moreObjectives}
}

// Direct returns the objective as a function of x, if the model has no other output and needs no memory but x.
func (m *Model) Direct() func(x []float64) float64 {
	if len(m.checker.memory) > len(m.variables) || m.objective == nil || m.outputs() > 0 {
		return nil
	}
	return m.objective.eval
}

func (m *Model) outputs() int {
	return len(m.inequalities) + len(m.equalities) + len(m.residuals) + len(m.moreObjectives)
}

// Evaluate computes every output of a model that has no inputs.
func (m *Model) Evaluate(x, y []float64) {
	if len(m.checker.memory) == len(m.variables) {
		m.compute(x, y)
		return
	}
	memory := m.memories.Get().(*[]float64)
	copy(*memory, x)
	m.compute(*memory, y)
	m.memories.Put(memory)
}

// EvaluateWith computes every output from x and from the inputs that obtain fills in.
func (m *Model) EvaluateWith(x, y []float64, obtain func(inputs []float64) error) error {
	memory := m.memories.Get().(*[]float64)
	defer m.memories.Put(memory)
	copy(*memory, x)
	end := len(m.variables) + m.inputs
	inputs := (*memory)[len(m.variables):end:end]
	for i := range inputs {
		inputs[i] = math.NaN() // so that one left out does not keep its value at another point
	}
	if err := obtain(inputs); err != nil {
		return err
	}
	m.compute(*memory, y)
	return nil
}

func (m *Model) compute(memory, y []float64) {
	for _, d := range m.definitions {
		memory[d.slot] = d.node.eval(memory)
	}
	next := 1
	for _, group := range m.groups() {
		for i := range group {
			o := &group[i]
			o.enter(memory)
			y[next] = o.left.eval(memory) - o.right.eval(memory)
			next++
		}
	}
	if m.objective != nil {
		y[0] = m.objective.eval(memory)
		return
	}
	y[0] = 0
	for _, residual := range y[next-len(m.residuals) : next] {
		y[0] += float64(residual * residual) // the conversion forbids fusing, which some processors would do
	}
}

// Linear reports for each output whether its form shows it to be linear in the variables, or constant.
func (m *Model) Linear() []bool {
	isLinear := []bool{m.objective != nil && m.objective.degree <= linear}
	for _, group := range m.groups() {
		for _, o := range group {
			isLinear = append(isLinear, max(o.left.degree, o.right.degree) <= linear)
		}
	}
	return isLinear
}
