package main

import (
	"cmp"
	"context"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
)

// lab reads published tables and repeats their runs. It keeps its first error, and runs nothing after it.
type lab struct {
	folder string
	err    error
}

// row is one row of a published table, by column name.
type row map[string]string

// number is NaN for an empty cell.
func (r row) number(column string) float64 {
	value, err := strconv.ParseFloat(r[column], 64)
	if err != nil {
		return math.NaN()
	}
	return value
}

func (r row) count(column string) int { return int(r.number(column)) }

// rows returns the rows of a file that have a value in a column; with no column, all of them.
func (l *lab) rows(file, column, value string) (rows []row) {
	text, err := os.ReadFile(filepath.Join(l.folder, file))
	reader := csv.NewReader(strings.NewReader(string(text)))
	reader.Comment = '#'
	records, readErr := reader.ReadAll()
	l.err = cmp.Or(l.err, err, readErr)
	if l.err != nil || len(records) == 0 {
		return nil
	}
	for _, record := range records[1:] {
		r := row{}
		for i, name := range records[0] {
			r[name] = record[i]
		}
		if r[column] == value {
			rows = append(rows, r)
		}
	}
	return rows
}

func (l *lab) problem(name string) *problem.Problem { return l.checked(problem.Lookup(name)) }

func (l *lab) checked(p *problem.Problem, err error) *problem.Problem {
	if err != nil {
		l.err = cmp.Or(l.err, err)
		return &problem.Problem{Best: new(problem.Best)}
	}
	return p
}

// solve runs a machine with settings such as "inner=nm;penalty=l1".
func (l *lab) solve(machine string, p *problem.Problem, settings string, options ...machines.Option) (result machines.Result) {
	for setting := range strings.SplitSeq(settings, ";") {
		if name, value, ok := strings.Cut(setting, "="); ok {
			options = append(options, machines.Set(name, value))
		}
	}
	if l.err == nil {
		result, l.err = machines.Solve(context.Background(), p, append(options, machines.Use(machine))...)
	}
	return result
}

func detail(result machines.Result, path string) float64 { return result.Details.Get(path).Number }

// agrees reports whether got is within a share of want's size, or of 1 if that is larger.
func agrees(share, got, want float64) bool {
	return got == want || math.Abs(got-want) <= share*max(1, math.Abs(want)) && !math.IsInf(want, 0)
}

func tally(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// listed writes "1, 2, 3".
func listed(counts ...int) string {
	return strings.Join(strings.Fields(strings.Trim(fmt.Sprint(counts), "[]")), ", ")
}
