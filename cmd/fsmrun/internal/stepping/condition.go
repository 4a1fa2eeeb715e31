package stepping

import (
	"errors"

	"github.com/fsmrun/fsmrun/trace"
)

type condition struct{}

func (s *Session) compile(string) (*condition, []string, error) {
	return nil, nil, errors.New("breakpoints take no conditions yet")
}

func (c *condition) holds(trace.Step) (bool, error) { return false, nil }
