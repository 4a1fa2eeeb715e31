package program

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"sync"
	"time"

	"github.com/fsmrun/fsmrun/problem"
)

// The ways in which a point reaches the program.
const (
	inputStdin  = "stdin"
	inputFile   = "file"
	inputArgs   = "args"
	inputStream = "stream"
)

// spec says what to run, and how to talk to it.
type spec struct {
	problem.Program
	Variables []string // the names that the command may hold as {marks}
	NOMAD     *NOMAD   // nil for any other program
}

// runner evaluates points, any number at once.
type runner struct {
	spec  spec
	path  string         // of the executable
	marks map[string]int // "{name}" to its variable; nil if the command has none
	note  func(string)

	folder       string // of the input files
	guardian     *guardian
	silenceNoted sync.Once

	mutex sync.Mutex
	idle  []*job
	jobs  int
}

// job is one of the evaluations that may run at once.
type job struct {
	number      int
	environment []string
	stream      *process
}

// newRunner finds the program, but does not start it. Advice for the user goes to note.
func newRunner(spec spec, note func(string)) (*runner, error) {
	spec.Input = cmp.Or(spec.Input, inputStdin)
	path, err := locate(spec.Command, spec.Dir)
	if err != nil {
		return nil, err
	}
	r := &runner{spec: spec, path: path, marks: marksIn(spec.Command, spec.Variables), note: note}
	if stray := strayMark(spec.Command, r.marks); stray != "" && spec.Input != inputArgs {
		note(fmt.Sprintf(`%s is passed as it stands, since the input is %s; to have it replaced, give --input args or input = "args"`, stray, spec.Input))
	}
	if spec.Input == inputFile {
		if r.folder, err = makeFolder(spec.NOMAD); err != nil {
			return nil, fmt.Errorf("cannot make a folder for the program's input files: %w", err)
		}
	}
	r.guardian = &guardian{folder: r.folder}
	return r, nil
}

func makeFolder(dialect *NOMAD) (string, error) {
	parent := os.TempDir()
	if dialect != nil && dialect.TempDir != "" {
		parent = dialect.TempDir
	}
	parent, err := filepath.Abs(parent)
	if err != nil {
		return "", err
	}
	return os.MkdirTemp(parent, "fsmrun-")
}

// Run evaluates x into outputs. Trouble that is not the point's fault is marked by [problem.Abort].
func (r *runner) Run(ctx context.Context, x, outputs []float64) error {
	j := r.takeJob()
	defer r.returnJob(j)
	limited := ctx
	if r.spec.Timeout > 0 {
		var cancel context.CancelFunc
		limited, cancel = context.WithTimeout(ctx, r.spec.Timeout)
		defer cancel()
	}
	evaluate := r.runOnce
	if r.spec.Input == inputStream {
		evaluate = r.ask
	}
	err := evaluate(limited, j, x, outputs)
	if f, ok := errors.AsType[*failure](err); ok && f.toldToStop {
		awaitShutdown(ctx)
	}
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

// awaitShutdown gives our own signal time to arrive. A batch system or a shutdown signals all processes together,
// and an evaluation that ends so has not failed.
func awaitShutdown(ctx context.Context) {
	select {
	case <-ctx.Done():
	case <-time.After(shutdownLag):
	}
}

func (r *runner) takeJob() *job {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if last := len(r.idle) - 1; last >= 0 {
		j := r.idle[last]
		r.idle = r.idle[:last]
		return j
	}
	r.jobs++
	return &job{number: r.jobs, environment: r.environment(r.jobs)}
}

func (r *runner) returnJob(j *job) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.idle = append(r.idle, j)
}

func (r *runner) environment(job int) []string {
	environment := append(inheritedEnvironment(r.spec.Dir), "FSMRUN_JOB="+strconv.Itoa(job))
	if r.spec.Input == inputStream {
		environment = append(environment, "PYTHONUNBUFFERED=1") // else a plain print() would never reach us
	}
	return environment
}

func (r *runner) start(j *job, command []string) (*process, error) {
	takesInput := r.spec.Input == inputStdin || r.spec.Input == inputStream
	p, err := startProcess(launch{r.path, command, r.spec.Dir, j.environment, takesInput}, r.guardian)
	if err != nil {
		return nil, problem.Abort(explainStart(r.spec.Command[0], r.path, err))
	}
	return p, nil
}

// Close ends the program's processes and removes its input files. No evaluation may be running.
func (r *runner) Close() error {
	var streams sync.WaitGroup
	for _, j := range r.idle {
		if j.stream != nil {
			streams.Go(j.stream.dismiss)
		}
	}
	streams.Wait()
	r.idle = nil
	err := os.RemoveAll(r.folder)
	r.guardian.dismiss()
	return err
}
