package program

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/problem/internal/outputs"
	"github.com/fsmrun/fsmrun/problem/internal/spelling"
)

// largestResult is the size of the largest result file, and of standard output if a reader needs all of it.
const largestResult = 256 << 20

// output is one of the program's outputs, and how it is read.
type output struct {
	outputs.Output
	problem.Reader
	first   int // its place among the numbers of all outputs
	pattern *regexp.Regexp
}

func (o output) hasMethod() bool { return o.Pattern+o.JSON+o.Column != "" }

func countNumbers(list []output) (count int) {
	for _, o := range list {
		count += o.Count
	}
	return count
}

// source is standard output or a result file, with the outputs that are found there.
type source struct {
	file   string
	stated []output // each by its own pattern, path or column
	sought []output // together, as a line of numbers or by their names
}

func (s source) String() string {
	if s.file == "" {
		return "standard output"
	}
	return s.file
}

// sourcesOf returns standard output first, whether or not anything is read from it.
func sourcesOf(p *problem.Program) (sources []*source, err error) {
	sources = []*source{{}}
	byFile := map[string]*source{"": sources[0]}
	first := 0
	for _, declared := range outputs.Group(p.Outputs) {
		o := output{Output: declared, Reader: p.Read[declared.Name], first: first}
		first += o.Count
		if o.File != "" && !filepath.IsLocal(o.File) {
			return nil, fmt.Errorf("the file %s of the output %s is not inside the folder of an evaluation", o.File, o.Name)
		}
		if o.Pattern != "" {
			if o.pattern, err = regexp.Compile("(?m)" + o.Pattern); err != nil {
				return nil, fmt.Errorf("the pattern of the output %s: %w", o.Name, err)
			}
		}
		s := byFile[o.File]
		if s == nil {
			s = &source{file: o.File}
			byFile[o.File] = s
			sources = append(sources, s)
		}
		if o.hasMethod() {
			s.stated = append(s.stated, o)
		} else {
			s.sought = append(s.sought, o)
		}
	}
	return sources, nil
}

// result is one output as an evaluation has given it.
type result struct {
	output
	reading
}

// seek finds the outputs that have no pattern, path or column. It reads nothing if there are none.
func (s *source) seek(text *lines, seen func()) (results []result, fault string) {
	if len(s.sought) == 0 {
		return nil, ""
	}
	readings, fault := readAnswer(text, s.sought, seen)
	for i, found := range readings {
		results = append(results, result{s.sought[i], found})
	}
	return results, fault
}

// readStated finds the other outputs.
func (s *source) readStated(data []byte) (results []result, fault string) {
	if len(s.stated) == 0 {
		return nil, ""
	}
	text := string(withoutColours([]byte(problem.DecodeText(data))))
	var documents []jsonValue
	for _, o := range s.stated {
		var found reading
		switch {
		case o.pattern != nil:
			found, fault = readPattern(o, text)
		case o.JSON != "":
			if documents == nil {
				documents = jsonDocuments(text)
			}
			found, fault = readJSON(o, documents)
		default:
			found, fault = readColumn(o, text)
		}
		if fault != "" {
			return results, fmt.Sprintf("%s was not found in %v: %s", o.Name, s, fault)
		}
		results = append(results, result{o, found})
	}
	return results, ""
}

// readFile reads all the outputs of a result file.
func (s *source) readFile(folder string) (results []result, fault string) {
	path := filepath.Join(folder, s.file)
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, "wrote no file " + s.file + similarFile(path)
	case err == nil && !info.Mode().IsRegular():
		return nil, s.file + " is not a file"
	case err == nil && info.Size() > largestResult:
		return nil, fmt.Sprintf("%s is larger than the limit of %d MiB", s.file, largestResult>>20)
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Sprintf("%s cannot be read: %v", s.file, errors.Unwrap(err))
	}
	results, fault = s.seek(newLines(bytes.NewReader(data)), func() {})
	if fault != "" {
		return nil, fmt.Sprintf("in %s, %s", s.file, strings.Replace(fault, "printed nothing", "there is nothing", 1))
	}
	stated, fault := s.readStated(data)
	return append(results, stated...), fault
}

func similarFile(path string) string {
	entries, _ := os.ReadDir(filepath.Dir(path)) // a folder that is missing has no similar file
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return spelling.Hint(filepath.Base(path), names)
}

// readPattern takes the last match. A list is the numbers of that match, or else one number from each match.
func readPattern(o output, text string) (found reading, fault string) {
	matches := 0
	last := ""
	var each quantity
	for _, match := range o.pattern.FindAllStringSubmatchIndex(text, maxMatches+1) {
		matches++
		last = firstGroup(text, match)
		if o.IsList && matches <= o.Count && each.fault == "" {
			q, _ := readQuantity(last)
			each = quantity{values: append(each.values, q.values...), fault: q.fault}
		}
	}
	switch {
	case matches == 0:
		return found, fmt.Sprintf("nothing matches the pattern '%s'", o.Pattern)
	case matches > maxMatches:
		return found, fmt.Sprintf("the pattern '%s' matches more often than the limit of %d", o.Pattern, maxMatches)
	}
	found.source = fmt.Sprintf("the last of %d matches of its pattern", matches)
	if matches == 1 {
		found.source = "the one match of its pattern"
	}
	values, _ := appendNumbers(nil, unbracketed([]byte(last)))
	switch {
	case o.Count == 1:
		found.quantity, _ = readValue(string(withoutTypes([]byte(last))), output{})
	case len(values) > 1:
		found.values = values
	case matches != o.Count:
		return found, fmt.Sprintf("the pattern '%s' matches %s, and the list needs %d", o.Pattern, spelling.Count(matches, "time"), o.Count)
	default:
		found = reading{quantity: each, source: "each match of its pattern"}
	}
	return found, ""
}

const maxMatches = 1_000_000

// firstGroup returns the text of the first group that took part in a match, or all of the match if none did.
func firstGroup(text string, match []int) string {
	for i := 2; i < len(match); i += 2 {
		if match[i] >= 0 {
			return text[match[i]:match[i+1]]
		}
	}
	return text[match[0]:match[1]]
}

// readJSON takes the last document that has the path.
func readJSON(o output, documents []jsonValue) (found reading, fault string) {
	if len(documents) == 0 {
		return found, "it holds no complete JSON"
	}
	for i := len(documents) - 1; i >= 0; i-- {
		if value, has := jsonAt(documents[i], o.JSON); has {
			return reading{quantity: jsonQuantity(value), source: "the JSON at " + o.JSON}, ""
		}
	}
	var paths []string
	walkJSON(documents[len(documents)-1], "", func(prefix, key string, _ jsonValue) { paths = append(paths, prefix+key) })
	slices.Sort(paths)
	return found, fmt.Sprintf("the JSON has nothing at %s; it has %s", o.JSON, spelling.List(paths))
}

// jsonDocuments returns the text as one document, or else the objects that stand among its lines.
func jsonDocuments(text string) []jsonValue {
	if whole, err := parseJSON([]byte(text)); err == nil {
		return []jsonValue{whole}
	}
	documents := []jsonValue{}
	var gathered objects
	for line := range strings.Lines(text) {
		if _, ended := gathered.add([]byte(line)); ended {
			if object, err := parseJSON(gathered.text); err == nil {
				documents = append(documents, object)
			}
		}
	}
	return documents
}

// capture keeps what is written to it, up to just over the limit.
type capture struct{ data []byte }

func (c *capture) Write(data []byte) (int, error) {
	c.data = append(c.data, data[:min(len(data), largestResult+1-len(c.data))]...)
	return len(data), nil
}

// inOrder names the values of a line of numbers, which holds all the outputs.
func (s *source) inOrder(values []float64, where string) (results []result) {
	for i, found := range split(values, s.sought, where) {
		results = append(results, result{s.sought[i], found})
	}
	return results
}
