package problem

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/fsmrun/fsmrun/problem/internal/document"
	"github.com/fsmrun/fsmrun/problem/internal/expr"
	"github.com/fsmrun/fsmrun/problem/internal/spelling"
	"github.com/fsmrun/fsmrun/problem/internal/table"
)

const (
	// highestRank is the most indices that data may take.
	highestRank = 8
	// So many numbers still fit a problem file when they are written out, as they are in a trace and a journal.
	maxNumbersFromFiles = 500_000
)

// DataFiles returns the CSV files from which the problem's data were read.
func (p *Problem) DataFiles() []string {
	if p.stated == nil {
		return nil
	}
	return slices.Clone(p.stated.dataFiles)
}

func (r *fileReader) readData() {
	for _, item := range r.entries("data") {
		r.stated.data = append(r.stated.data, datum{r.name(item.Key, item.KeyOffset), r.data(item, item.Key)})
	}
}

func (r *fileReader) data(v *document.Value, field string) expr.Data {
	switch {
	case v.Kind == document.Table:
		return expr.Data{Rank: 1, Values: r.dataColumn(v, field)}
	case v.Kind != document.List:
		return expr.Data{Values: []float64{r.number(v, field)}}
	case len(v.Items) == 0 || v.Items[0].Kind != document.List:
		return expr.Data{Rank: 1, Values: r.numbers(v, field)}
	}
	var table expr.Data
	for _, item := range v.Items {
		row := r.data(item, field)
		if table.Rank != 0 && table.Rank != row.Rank+1 || row.Rank == highestRank {
			r.fail(item, field, "the lists of %s must be equally deep, and at most %d deep", field, highestRank)
		}
		table.Rank = row.Rank + 1
		table.Rows = append(table.Rows, row)
	}
	return table
}

// dataColumn reads { file = "test.csv", column = "sag" }. Without a column, the data's own name is the header.
func (r *fileReader) dataColumn(v *document.Value, field string) []float64 {
	keys := r.table(v, []string{"file", "column"})
	path := r.path(keys["file"], field+".file")
	header := field
	if keys["column"] != nil {
		header = r.string(keys["column"], field+".column")
	}
	switch {
	case keys["file"] == nil:
		r.failKey(v, `data from a file has the form %s = { file = "test.csv", column = "sag" }`, field)
	case r.selfContained:
		r.fail(keys["file"], field, "data cannot be read from a file here; write the numbers out, or give the problem on the command line")
	}
	if r.err != nil {
		return nil
	}
	if !filepath.IsAbs(path) {
		path = filepath.Join(filepath.Dir(r.file), path)
	}
	values, err := readColumn(path, header)
	if err != nil {
		r.fail(keys["file"], field, "%s: %v", spelling.Printable(path), err)
	}
	r.numbersFromFiles += len(values)
	if r.numbersFromFiles > maxNumbersFromFiles {
		r.fail(keys["file"], field, "the data files have too many numbers: the limit is %d in all", maxNumbersFromFiles)
	}
	r.stated.dataFiles = append(r.stated.dataFiles, path)
	return values
}

// readColumn returns a column's numbers. It may end before the others do, but a gap would shift it against them.
func readColumn(path, header string) ([]float64, error) {
	text, err := readTableFile(path)
	if err != nil {
		return nil, err
	}
	t, err := table.Read(text, header)
	if err != nil {
		return nil, err
	}
	columns, err := t.Columns(header)
	if err != nil {
		return nil, err
	}
	if columns[0] < 0 {
		return nil, fmt.Errorf("there is no column %s; the header has %s", spelling.Quote(header), spelling.List(t.Header()))
	}
	values, err := t.Numbers(columns[0])
	if err != nil {
		return nil, err
	}
	for len(values) > 0 && t.Text(len(values)-1, columns[0]) == "" {
		values = values[:len(values)-1]
	}
	if len(values) == 0 {
		return nil, fmt.Errorf("the column %s has no numbers", spelling.Quote(header))
	}
	if row := slices.IndexFunc(values, func(v float64) bool { return !finite(v) }); row >= 0 {
		return nil, t.Fault(row, columns[0], "data needs a finite number here; fill it in, or delete the row")
	}
	return values, nil
}

func readTableFile(path string) (string, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return "", errors.New("there is no such file")
	case err != nil:
		return "", errors.Unwrap(err)
	case !info.Mode().IsRegular():
		return "", errors.New("this is not a file")
	case info.Size() > table.MaxBytes:
		return "", fmt.Errorf("a CSV file may have at most %d MiB", table.MaxBytes>>20)
	}
	file, err := os.Open(path)
	if err != nil {
		return "", errors.Unwrap(err)
	}
	data, err := io.ReadAll(io.LimitReader(file, table.MaxBytes))
	return DecodeText(data), errors.Join(err, file.Close())
}
