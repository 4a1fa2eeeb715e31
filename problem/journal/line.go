package journal

import (
	"bytes"
	"crypto/rand"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"hash/crc32"
	"math"
	"strconv"
	"time"
	"unicode/utf16"

	"github.com/fsmrun/fsmrun/problem"
)

const (
	formatVersion = 2
	// Longer text is cut, so that the length of a line is bounded.
	longestName    = 200
	longestMessage = 16 << 10
	longestFile    = 16 << 20
	longestLine    = 256 << 20

	headerStart    = `{"journal":"fsmrun",`
	revisionStart  = `{"program":`
	runStart       = `{"run":`
	entryStart     = `{"x":[`
	withdrawnStart = `{"withdrawn":[`
	repeatStart    = `,"repeat":`
	seedStart      = `,"seed":`
	secondsStart   = `,"seconds":`
	valuesStart    = `,"y":[`
	failureStart   = `,"error":`
	sealLength     = len(`,"crc":"12345678"}`)
)

// header is the first line.
type header struct {
	Format    int    `json:"format"`
	ID        string `json:"id"`
	Problem   string `json:"problem"`
	Identity  string `json:"identity"`
	Variables int    `json:"variables"`
	Outputs   int    `json:"outputs"`
}

func newHeader(name, identity string, variables, outputs int) header {
	return header{formatVersion, rand.Text(), name, identity, variables, outputs}
}

func (h header) line() []byte {
	return seal(fmt.Appendf(nil, `%s"format":%d,"id":"%s","problem":%s,"identity":"%s","variables":%d,"outputs":%d`,
		headerStart, h.Format, h.ID, appendText(nil, h.Problem, longestName), h.Identity, h.Variables, h.Outputs))
}

// revisionLine says which revision of the program's file made the entries that follow it.
func revisionLine(revision string) []byte {
	return seal(appendText([]byte(revisionStart), revision, longestName))
}

// runLine begins a run, whose entries follow it.
type runLine struct {
	Settings  json.RawMessage `json:"settings"`
	Spent     int             `json:"spent,omitempty"`
	Retry     bool            `json:"retry,omitempty"`
	Continues bool            `json:"continues,omitempty"` // the entries before it are the run's own
	Problem   description     `json:"problem"`
}

// description is enough to name and to score the entries without the problem's own file.
type description struct {
	Variables    []string `json:"variables"`
	Outputs      []string `json:"outputs,omitempty"` // none if the entries hold the objective and the constraints
	Choices      labels   `json:"choices,omitempty"`
	Inequalities int      `json:"inequalities"`
	Equalities   int      `json:"equalities"`
	File         string   `json:"file,omitempty"`
}

func (r *runLine) line() []byte {
	text, _ := json.Marshal(r) // fails only if the settings are not JSON, and the run is then not recognised again
	if text == nil {
		text = []byte("{}")
	}
	return seal(appendASCII([]byte(runStart), text))
}

func entryLine(m problem.Measurement) []byte {
	line := appendCall(appendList([]byte(entryStart), m.X), m.Call)
	if m.Failure != nil {
		return seal(appendText(append(line, failureStart...), m.Failure.Error(), longestMessage))
	}
	return seal(appendList(append(line, valuesStart...), m.Raw))
}

// withdrawnLine takes back the failure of a point.
func withdrawnLine(m problem.Measurement) []byte {
	return seal(appendCall(appendList([]byte(withdrawnStart), m.X), problem.Call{Repeat: m.Repeat}))
}

// appendCall writes the fields that are not 0.
func appendCall(line []byte, call problem.Call) []byte {
	if call.Repeat != 0 {
		line = strconv.AppendInt(append(line, repeatStart...), int64(call.Repeat), 10)
	}
	if call.Seed != 0 {
		line = strconv.AppendInt(append(line, seedStart...), call.Seed, 10)
	}
	if call.Took != 0 {
		line = strconv.AppendFloat(append(line, secondsStart...), call.Took.Seconds(), 'g', 6, 64)
	}
	return line
}

// cutCall reads what appendCall wrote.
func cutCall(text []byte) (call problem.Call, rest []byte, ok bool) {
	repeat, text := cutNumber(text, repeatStart)
	seed, text := cutNumber(text, seedStart)
	seconds, rest := cutNumber(text, secondsStart)
	var repeatErr, seedErr error
	call.Repeat, repeatErr = strconv.Atoi(repeat)
	call.Seed, seedErr = strconv.ParseInt(seed, 10, 64)
	took, tookErr := strconv.ParseFloat(seconds, 64)
	call.Took = time.Duration(math.Round(took * float64(time.Second)))
	return call, rest, repeatErr == nil && seedErr == nil && tookErr == nil
}

// cutNumber returns the value of the field with which text begins, or "0" if that is another.
func cutNumber(text []byte, field string) (number string, rest []byte) {
	text, found := bytes.CutPrefix(text, []byte(field))
	if !found {
		return "0", text
	}
	end := bytes.IndexByte(text, ',')
	if end < 0 {
		end = len(text)
	}
	return string(text[:end]), text[end:]
}

// seal closes a line with the checksum of all that stands before it.
func seal(body []byte) []byte { return append(appendSeal(body, body), '\n') }

func appendSeal(line, body []byte) []byte {
	var sum [4]byte
	binary.BigEndian.PutUint32(sum[:], crc32.ChecksumIEEE(body))
	return append(hex.AppendEncode(append(line, `,"crc":"`...), sum[:]), `"}`...)
}

func unseal(line []byte) (body []byte, intact bool) {
	if len(line) < sealLength {
		return nil, false
	}
	body = line[:len(line)-sealLength]
	return body, bytes.Equal(line[len(body):], appendSeal(make([]byte, 0, sealLength), body))
}

// appendList writes the values and the closing bracket.
func appendList(line []byte, values []float64) []byte {
	for i, v := range values {
		if i > 0 {
			line = append(line, ',')
		}
		if isFinite(v) {
			line = strconv.AppendFloat(line, v, 'g', -1, 64)
		} else {
			line = strconv.AppendQuote(line, strconv.FormatFloat(v, 'g', -1, 64))
		}
	}
	return append(line, ']')
}

// cutList reads what appendList wrote, which must fill values exactly.
func cutList(text []byte, values []float64) (rest []byte, ok bool) {
	list, rest, ok := bytes.Cut(text, []byte("]"))
	for i := range values {
		word, others, more := bytes.Cut(list, []byte(","))
		v, err := strconv.ParseFloat(string(bytes.Trim(word, `"`)), 64)
		if err != nil || more != (i < len(values)-1) {
			return nil, false
		}
		values[i] = v
		list = others
	}
	return rest, ok
}

// appendText writes a JSON string in ASCII alone, which survives being saved in any code page.
func appendText(line []byte, text string, most int) []byte {
	quoted, _ := json.Marshal(text[:min(len(text), most)]) // a string always has a JSON form
	return appendASCII(line, quoted)
}

func appendASCII(line, encoded []byte) []byte {
	for _, unit := range utf16.Encode([]rune(string(encoded))) {
		if unit < math.MaxInt8 {
			line = append(line, byte(unit))
		} else {
			line = fmt.Appendf(line, `\u%04x`, unit)
		}
	}
	return line
}

func isFinite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

func parseText(quoted []byte) (text string, ok bool) {
	err := json.Unmarshal(quoted, &text)
	return text, err == nil
}
