package main

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"testing"
)

func TestOneStatementALine(t *testing.T) {
	for _, name := range goFiles(t) {
		positions := token.NewFileSet()
		file, err := parser.ParseFile(positions, name, nil, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		for _, packed := range packedStatements(file) {
			t.Errorf("%s: write one statement a line", positions.Position(packed.Pos()))
		}
	}
}

func TestPackedStatementsAreFound(t *testing.T) {
	for statement, want := range map[string]int{
		"if s.rough = true; s.noisy {}":      1,
		"if s.note(x); s.merit == nil {}":    1,
		"if count++; count > 3 {}":           1,
		"if err = f(); x > 0 {}":             1,
		"switch s.note(x); x {}":             1,
		"a, b = 1, 2":                        1,
		"a, b := a+1, b+1":                   1,
		"const a, b = 1, 2":                  1,
		"if y := f(x); y > 0 {}":             0,
		"if y, err = f(x); err != nil {}":    0,
		"a, b = f()":                         0,
		"x[i], x[j] = x[j], x[i]":            0,
		"s.last, s.next = s.next, f(s.last)": 0,
		"for i, j := 0, n; i < j; i++ {}":    0,
	} {
		file, err := parser.ParseFile(token.NewFileSet(), "", "package p\nfunc _() {"+statement+"}", 0)
		if err != nil {
			t.Fatal(err)
		}
		if got := len(packedStatements(file)); got != want {
			t.Errorf("%s: %d findings, want %d", statement, got, want)
		}
	}
}

// packedStatements lists side effects in the header of an if or a switch, and tuples that could be separate lines.
func packedStatements(file *ast.File) (packed []ast.Node) {
	checkAll := func(statements []ast.Stmt) {
		for _, statement := range statements {
			if a, ok := statement.(*ast.AssignStmt); ok && len(a.Rhs) > 1 && !isSimultaneous(a) {
				packed = append(packed, a)
			}
		}
	}
	ast.Inspect(file, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.BlockStmt:
			checkAll(n.List)
		case *ast.CaseClause:
			checkAll(n.Body)
		case *ast.CommClause:
			checkAll(n.Body)
		case *ast.ValueSpec:
			if len(n.Values) > 1 {
				packed = append(packed, n)
			}
		case *ast.IfStmt:
			if !suitsHeader(n.Init, n.Cond) {
				packed = append(packed, n)
			}
		case *ast.SwitchStmt:
			if !suitsHeader(n.Init, n) {
				packed = append(packed, n)
			}
		}
		return true
	})
	return packed
}

// suitsHeader allows a declaration, and the assignment of an err or an ok that is then tested.
func suitsHeader(header ast.Stmt, test ast.Node) bool {
	a, isAssignment := header.(*ast.AssignStmt)
	if !isAssignment {
		return header == nil
	}
	last := a.Lhs[len(a.Lhs)-1]
	isOutcome := slices.Contains([]string{"err", "ok"}, types.ExprString(last))
	return a.Tok == token.DEFINE || len(a.Rhs) == 1 && isOutcome && reads(test, last)
}

// isSimultaneous reports whether one value needs the old value of another target, as in a swap.
func isSimultaneous(a *ast.AssignStmt) bool {
	for i, target := range a.Lhs {
		for j, value := range a.Rhs {
			if i != j && reads(value, target) {
				return true
			}
		}
	}
	return false
}

// reads reports whether the target, or the slice that it is an element of, occurs in the node.
func reads(node ast.Node, target ast.Expr) (found bool) {
	switch t := target.(type) {
	case *ast.IndexExpr:
		return reads(node, t.X)
	case *ast.StarExpr:
		return reads(node, t.X)
	}
	ast.Inspect(node, func(n ast.Node) bool {
		if e, ok := n.(ast.Expr); ok && types.ExprString(e) == types.ExprString(target) {
			found = true
		}
		return !found
	})
	return found
}
