package program

import "bytes"

const lastLine = "the last line"

// rows keeps the lines of numbers with which the text ends so far.
type rows struct {
	values    []float64 // of those lines, unless they are too many
	lastLine  []float64
	lastCount int  // of the last line's numbers; 0 if it holds anything else
	whole     bool // the lines are one list: all of the text, or in brackets, or a matrix of MATLAB's
	inList    bool // a bracket is open
	afterText bool
	doubtful  bool
}

func (r *rows) add(text *lines, wanted int) {
	r.lastCount = 0
	r.doubtful = text.factor.doubtful()
	if text.factor.heading {
		if text.factor.rows == 0 && (text.factor.active || bytes.Contains(text.line, []byte(" 1 "))) {
			r.begin(true)
		}
		return
	}
	line := unwrapped(text.line)
	opens := bytes.HasPrefix(line, []byte("["))
	if opens && !r.inList {
		r.begin(true)
		r.inList = true
	}
	bracketed := r.inList
	if bracketed {
		r.inList = opens || !bytes.HasSuffix(line, []byte("]"))
		line = unbracketed(line)
	}
	var only bool
	r.lastLine, only = appendNumbers(r.lastLine[:0], line)
	if !only || text.cut {
		r.begin(false)
		return
	}
	if !bracketed {
		r.lastCount = len(r.lastLine)
	}
	if len(r.values) <= wanted {
		r.values = append(r.values, r.lastLine...)
	}
}

func (r *rows) begin(whole bool) {
	r.values = r.values[:0]
	r.whole = whole
	r.inList = false
	r.afterText = true
}

// answer returns the numbers if there are as many as wanted, and where they stand.
func (r *rows) answer(wanted int) (values []float64, source string) {
	switch {
	case r.lastCount == wanted && !r.doubtful:
		return r.lastLine, lastLine
	case len(r.values) == wanted && (r.whole || !r.afterText) && !r.inList:
		return r.values, "the last lines"
	}
	return nil, ""
}
