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
	"unicode/utf16"
)

const (
	formatVersion = 1
	// Longer text is cut, so that the length of a line is bounded.
	longestName    = 200
	longestMessage = 16 << 10

	headerStart   = `{"journal":"fsmrun",`
	revisionStart = `{"program":`
	entryStart    = `{"x":[`
	valuesStart   = `,"y":[`
	failureStart  = `,"error":`
	sealLength    = len(`,"crc":"12345678"}`)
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

func beginEntry(x []float64) []byte { return appendList([]byte(entryStart), x) }

func endEntry(line []byte, y []float64, failure error) []byte {
	if failure != nil {
		return seal(appendText(append(line, failureStart...), failure.Error(), longestMessage))
	}
	return seal(appendList(append(line, valuesStart...), y))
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
	for _, unit := range utf16.Encode([]rune(string(quoted))) {
		if unit < math.MaxInt8 {
			line = append(line, byte(unit))
		} else {
			line = fmt.Appendf(line, `\u%04x`, unit)
		}
	}
	return line
}

func parseText(quoted []byte) (text string, ok bool) {
	err := json.Unmarshal(quoted, &text)
	return text, err == nil
}
