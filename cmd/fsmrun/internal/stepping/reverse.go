package stepping

import "context"

// reverseBlock is how many steps are searched at a time. A log can only be read forwards.
const reverseBlock = 2048

// Reverse moves back to the latest earlier step at which [Session.Continue] would stop, or else to the start.
func (s *Session) Reverse(ctx context.Context) (Stop, error) {
	s.moving.Lock()
	defer s.moving.Unlock()
	for end := s.Cursor().Seq; end > 1 && len(s.Breakpoints()) > 0; end -= reverseBlock {
		if ctx.Err() != nil {
			stop, err := s.jump(end)
			stop.Reason = Interrupted
			return stop, err
		}
		hit, err := s.lastHit(max(end-reverseBlock, 1), end)
		if err != nil {
			return Stop{Step: s.Cursor()}, err
		}
		if hit.Reason == Hit {
			s.setCursor(hit.Step)
			return hit, nil
		}
	}
	return s.jump(-1)
}

// lastHit looks for breakpoints in the steps from first up to, but not including, end.
func (s *Session) lastHit(first, end int) (last Stop, err error) {
	before, err := s.log.At(first - 1)
	if err != nil {
		return last, err
	}
	for step, err := range s.log.Steps(first) {
		if err != nil || step.Seq >= end {
			return last, err
		}
		stop, err := s.firstHit(before, step, true)
		if err != nil {
			return last, err
		}
		if stop.Reason == Hit {
			last = stop
		}
		before = step
	}
	return last, nil
}
