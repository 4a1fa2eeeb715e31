package machines_test

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/fsmrun/fsmrun/machines"
	"github.com/fsmrun/fsmrun/problem"
)

// publishedRow is one row of a table in testdata, by column name.
type publishedRow map[string]string

func publishedRows(t *testing.T, file string) (rows []publishedRow) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("testdata", file))
	if err != nil {
		t.Fatal(err)
	}
	records, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, record := range records[1:] {
		row := publishedRow{}
		for i, column := range records[0] {
			row[column] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}

// number is NaN for an empty cell.
func (r publishedRow) number(column string) float64 {
	value, err := strconv.ParseFloat(r[column], 64)
	if err != nil {
		return math.NaN()
	}
	return value
}

func (r publishedRow) count(column string) int { return int(r.number(column)) }

// setAll turns "name=value;name=value" into options, and adds the others.
func setAll(settings string, others ...machines.Option) (options []machines.Option) {
	for setting := range strings.SplitSeq(settings, ";") {
		if name, value, ok := strings.Cut(setting, "="); ok {
			options = append(options, machines.Set(name, value))
		}
	}
	return append(options, others...)
}

// thesisProblem returns a problem of the catalogue.
func thesisProblem(t testing.TB, name string) *problem.Problem {
	t.Helper()
	p, err := problem.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// detail returns a number from the result's details.
func detail(result machines.Result, path string) float64 { return result.Details.Get(path).Number }

// agreesTo reports whether got is within a share of want's size, or of 1 if that is larger.
func agreesTo(share, got, want float64) bool {
	return got == want || math.Abs(got-want) <= share*max(1, math.Abs(want)) && !math.IsInf(want, 0)
}
