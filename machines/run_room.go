package machines

import (
	"fmt"

	"github.com/fsmrun/fsmrun/states"
)

// maxNumbersAtOnce bounds the points that a run holds side by side, times the numbers in each.
const maxNumbersAtOnce = 10_000_000

// populationParameters are those that say how many points a machine holds side by side.
var populationParameters = []string{"population", "particles", "wolves"}

// checkRoom refuses jobs or a population that, though in range, would exhaust the memory on a task of this size.
func (p *plan) checkRoom(task *states.Task) error {
	pointSize := 1 + task.Dimension() + task.Inequalities + task.Equalities + task.Residuals
	most := max(1, maxNumbersAtOnce/pointSize)
	tooMany := func(name string, count int) error {
		return fmt.Errorf("%s must be at most %d for a problem of this size, not %d", name, most, count)
	}
	if task.Jobs > most {
		return tooMany("the number of jobs", task.Jobs)
	}
	for each := p; each != nil; each = each.inner {
		for _, name := range populationParameters {
			if count := int(each.settings.Vars().Get(name).Number); count > most {
				return tooMany(each.machine.Name()+": "+name, count)
			}
		}
	}
	return nil
}
