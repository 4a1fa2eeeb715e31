package workbench

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"reflect"
	"strconv"
	"strings"

	"github.com/fsmrun/fsmrun/problem"
)

// refusal is an error as a client gets it.
type refusal struct {
	status  int
	Field   string `json:"field,omitempty"`
	Message string `json:"message"`
	Excerpt string `json:"excerpt,omitempty"` // the faulty text, and a caret under the place
}

func (r *refusal) Error() string { return strings.TrimPrefix(r.Field+": "+r.Message, ": ") }

func refuse(status int, format string, args ...any) *refusal {
	return &refusal{status: status, Message: fmt.Sprintf(format, args...)}
}

func badField(field, format string, args ...any) *refusal {
	return &refusal{status: http.StatusBadRequest, Field: field, Message: fmt.Sprintf(format, args...)}
}

// handle is a route whose error is sent as JSON.
type handle func(http.ResponseWriter, *http.Request) error

func (h handle) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	err := h(w, r)
	if err == nil {
		return
	}
	refused, ok := errors.AsType[*refusal](err)
	if !ok {
		refused = refuse(http.StatusInternalServerError, "%v", err)
	}
	status := refused.status
	// The page asks for this, because a browser logs every other status as an error, even for a typing mistake.
	if ok && r.Header.Get("Prefer") == "refusal-status=200" {
		status = http.StatusOK
	}
	_ = writeJSON(w, status, map[string]*refusal{"error": refused}) // strings always encode
}

// answer makes a route of a function whose value is sent as JSON.
func answer[T any](compute func(*http.Request) (T, error)) handle {
	return func(w http.ResponseWriter, r *http.Request) error {
		value, err := compute(r)
		if err != nil {
			return err
		}
		return writeJSON(w, http.StatusOK, value)
	}
}

func writeJSON(w http.ResponseWriter, status int, value any) error {
	text, err := json.Marshal(value)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_, _ = w.Write(append(text, '\n')) // a client that has gone cannot be told
	return nil
}

// decode reads a request's body, which is one JSON object with no field that T lacks.
func decode[T any](body io.Reader) (value T, err error) {
	data, err := io.ReadAll(io.LimitReader(body, largestRequest+1))
	if len(data) > largestRequest {
		return value, refuse(http.StatusRequestEntityTooLarge, "a request may have at most %d bytes; give a larger problem on the command line", largestRequest)
	}
	text := problem.DecodeText(data)
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.DisallowUnknownFields()
	if err == nil {
		err = decoder.Decode(&value)
	}
	if err == nil && strings.TrimSpace(text[decoder.InputOffset():]) != "" {
		err = errors.New("more follows it")
	}
	if err != nil {
		return value, explainJSON(err, reflect.TypeFor[T]())
	}
	return value, nil
}

func explainJSON(err error, target reflect.Type) *refusal {
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && wrong.Field != "" {
		return badField(wrong.Field, "%s cannot be this JSON %s", wrong.Field, wrong.Value)
	} else if ok {
		return badField("", "the request must be a JSON object, not a JSON %s", wrong.Value)
	}
	if quoted, unknown := strings.CutPrefix(err.Error(), "json: unknown field "); unknown {
		var known []string
		for field := range target.Fields() {
			name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
			known = append(known, name)
		}
		name, _ := strconv.Unquote(quoted)
		return badField(name, "there is no field %s; there are %s", quoted, strings.Join(known, ", "))
	}
	return badField("", "the request must be one JSON object: %v", err)
}
