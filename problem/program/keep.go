package program

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/fsmrun/fsmrun/problem"
	"github.com/fsmrun/fsmrun/problem/internal/spelling"
)

const (
	workPrefix    = ".fsmrun-work-"
	keptPrefix    = "fsmrun-kept-"
	maxKeptFailed = 5
	// These are added to a folder that is kept.
	pointFile  = "fsmrun-point.txt"
	outputFile = "fsmrun-output.txt"
)

// keeper decides which folders of evaluations stay. It moves those beside the folder of work in progress, which is
// removed at the end, and it removes the others.
type keeper struct {
	policy string
	parent string
	box    problem.BlackBox

	mutex      sync.Mutex
	folder     string // made when the first is kept
	count      int
	judge      *problem.Gate // ranks the evaluations as a run does, for the policy "best"
	judged     []float64     // what its measurement gives
	isBest     bool          // whether the point that it judged last is
	bestFolder string
}

// settle deals with the folder of an evaluation that has ended, and returns where it is kept, if it is.
// The values are nil if it failed.
func (k *keeper) settle(e *evaluation, values []float64) (kept string) {
	kept, obsolete := k.decide(e, values)
	for _, folder := range obsolete {
		_ = removeFolder(folder) // Close tries again, and reports it
	}
	if kept != "" {
		_ = os.WriteFile(filepath.Join(kept, pointFile), []byte(strings.Join(e.point.assignments(), "\n")+"\n"), 0o666) // these only help
		_ = os.WriteFile(filepath.Join(kept, outputFile), e.process.lastWords(), 0o666)
	}
	return kept
}

func (k *keeper) decide(e *evaluation, values []float64) (kept string, obsolete []string) {
	k.mutex.Lock()
	defer k.mutex.Unlock()
	failed := values == nil || !k.box.HasValue(e.point.x, values)
	switch {
	case k.policy == "all", k.policy == "failed" && failed && k.count < maxKeptFailed:
		kept = k.move(e.folder)
	case k.policy == "best" && !failed && k.beatsAll(e.point.x, values):
		kept = k.move(e.folder)
		if kept != "" {
			obsolete = append(obsolete, k.bestFolder)
			k.bestFolder = kept
		}
	}
	return kept, append(obsolete, e.folder)
}

// follow gives the keeper the problem's formula, by which it tells a failure and the best evaluation.
func (k *keeper) follow(p *problem.Problem, tolerance float64) (err error) {
	k.box = *p.BlackBox
	if k.policy != "best" {
		return nil
	}
	const usualTolerance = 1e-6
	replay := k.box.WithMeasure(func(_ context.Context, _, values []float64) error {
		copy(values, k.judged)
		return nil
	})
	k.judge, err = problem.NewGate(p.WithBlackBox(replay), problem.Rules{
		Tolerance: cmp.Or(tolerance, usualTolerance), ScaleTolerance: tolerance == 0,
		Log: func(_ *problem.Point, isBest bool, _ error) error {
			k.isBest = isBest
			return nil
		},
	})
	return err
}

func (k *keeper) beatsAll(x, values []float64) bool {
	k.judged = values
	k.isBest = false
	k.judge.Evaluate(&problem.Point{X: slices.Clone(x)})
	return k.isBest
}

// move returns the folder's new path, or "" if it could not be kept.
func (k *keeper) move(folder string) string {
	if k.folder == "" {
		made, err := os.MkdirTemp(k.parent, keptPrefix)
		if err != nil {
			return ""
		}
		k.folder = made
	}
	kept := filepath.Join(k.folder, filepath.Base(folder))
	if os.Rename(folder, kept) != nil {
		return ""
	}
	k.count++
	return kept
}

// whyNotKept completes a failure's message.
func (k *keeper) whyNotKept() string {
	if k.policy == "failed" {
		return fmt.Sprintf("removed, as only the first %d that fail are kept", maxKeptFailed)
	}
	return fmt.Sprintf("removed, as keep is %q", k.policy)
}

// summary says what has been kept, if anything has.
func (k *keeper) summary() string {
	switch {
	case k.count == 0:
		return ""
	case k.policy == "best":
		return fmt.Sprintf("the folder of the best evaluation made here (f = %.10g) is kept as %s", k.judge.UserValue(k.judge.Best().F), k.bestFolder)
	case k.policy == "failed":
		return fmt.Sprintf("kept the %s of %s in %s", folderWord(k.count), spelling.Count(k.count, "failed evaluation"), k.folder)
	}
	return fmt.Sprintf("kept the %s of %s in %s", folderWord(k.count), spelling.Count(k.count, "evaluation"), k.folder)
}

func folderWord(count int) string {
	if count == 1 {
		return "folder"
	}
	return "folders"
}
