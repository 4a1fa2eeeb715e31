package program

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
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
	Variables []string         // the names that the command may hold as {marks}
	Domains   []problem.Domain // of those; may be nil
	NOMAD     *NOMAD           // nil for any other program
}

func (s spec) labelWithSpace() string {
	for _, d := range s.Domains {
		if k := slices.IndexFunc(d.Choices, func(label string) bool { return strings.Contains(label, " ") }); k >= 0 {
			return d.Choices[k]
		}
	}
	return ""
}

// runner evaluates points, any number at once.
type runner struct {
	spec    spec
	path    string         // of the executable; relative if it is put into the folder of each evaluation
	marks   map[string]int // "{name}" to its variable; nil if the command has none
	sources []*source
	note    func(string)
	report  io.Writer

	folder     string      // of the input files, and of the folders of evaluations in progress
	furnishing *furnishing // nil if evaluations have no folders
	keeper     keeper
	guardian   *guardian

	precedents   precedents
	silenceNoted sync.Once
	started      atomic.Int64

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

// evaluation is the work on one point.
type evaluation struct {
	job     *job
	point   point
	command []string
	folder  string
	decks   [][]byte
	process *process // nil until it has been started
	results []result
}

// newRunner finds the program and its files, but does not start it. Advice for the user goes to note.
func newRunner(spec spec, note func(string)) (r *runner, err error) {
	spec.Input = cmp.Or(spec.Input, inputStdin)
	r = &runner{spec: spec, marks: marksIn(spec.Command, spec.Variables), note: note}
	r.precedents.first = map[string]reading{}
	r.keeper.policy = cmp.Or(spec.Keep, "failed")
	if err := r.findFiles(); err != nil {
		return nil, err
	}
	if stray := strayMark(spec.Command, r.marks); stray != "" && spec.Input != inputArgs {
		note(fmt.Sprintf(`%s is passed as it stands, since the input is %s; to have it replaced, give --input args or input = "args"`, stray, spec.Input))
	}
	if label := spec.labelWithSpace(); label != "" && spec.Input != inputArgs && len(spec.Templates) == 0 {
		note(fmt.Sprintf("the label %q has a space, so a program that splits its line of input will see it as two words", label))
	}
	if spec.Input == inputFile || r.furnishing != nil {
		if err := r.makeFolder(); err != nil {
			return nil, fmt.Errorf("cannot make a folder for the program's input files: %w", err)
		}
	}
	r.guardian = &guardian{folder: r.folder}
	return r, nil
}

func (r *runner) findFiles() (err error) {
	s := &r.spec
	if r.sources, err = sourcesOf(&s.Program); err != nil {
		return err
	}
	if s.Input == inputStream && s.UsesFolders() {
		return errors.New("a stream is one process for many points, so it cannot have templates, copy or a file to read")
	}
	if s.Input == inputStream && len(r.sources[0].stated) > 0 && len(r.sources[0].sought) > 0 {
		return errors.New("in a stream, [program.read] must have all of the outputs or none")
	}
	if s.UsesFolders() && len(s.Command) > 0 {
		if r.furnishing, err = newFurnishing(s); err != nil {
			return err
		}
		r.noteUncopied()
	}
	r.path, err = locate(s.Command, s.Dir)
	if r.furnishing != nil && r.furnishing.holds(s.Command[0]) && !isOnPath(s.Command[0]) && (err == nil || s.Templates[path.Clean(s.Command[0])] != "") {
		r.path = s.Command[0]
		return nil
	}
	return err
}

// makeFolder makes it beside the problem file if the user has asked for folders to be kept, since those should last.
func (r *runner) makeFolder() (err error) {
	parent := os.TempDir()
	prefix := "fsmrun-"
	switch {
	case r.spec.NOMAD != nil && r.spec.NOMAD.TempDir != "":
		parent = r.spec.NOMAD.TempDir
	case r.spec.Keep == "best" || r.spec.Keep == "all":
		parent = r.spec.Dir
		prefix = workPrefix
	}
	if r.keeper.parent, err = filepath.Abs(parent); err != nil {
		return err
	}
	r.folder, err = os.MkdirTemp(r.keeper.parent, prefix)
	return err
}

// Run evaluates x into values. Trouble that is not the point's fault is marked by [problem.Abort].
func (r *runner) Run(ctx context.Context, x, values []float64) error {
	e := &evaluation{job: r.takeJob(), point: point{r.spec.Variables, r.spec.Domains, x, problem.CallOf(ctx).Seed}, command: r.spec.Command}
	defer r.returnJob(e.job)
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
	err := evaluate(limited, e, values)
	if f, ok := errors.AsType[*failure](err); ok && f.toldToStop {
		awaitShutdown(ctx)
	}
	if err != nil && ctx.Err() != nil {
		_ = removeFolder(e.folder) // Close tries again, and reports it
		return context.Cause(ctx)
	}
	return r.conclude(e, values, err)
}

// conclude keeps or removes the evaluation's folder, and adds to a failure which it was.
func (r *runner) conclude(e *evaluation, values []float64, failed error) error {
	if e.process == nil {
		return failed
	}
	if failed != nil {
		values = nil
	}
	kept := ""
	if e.folder != "" {
		kept = r.keeper.settle(e, values)
	}
	if r.report != nil {
		_, err := io.WriteString(r.report, r.describe(e, kept))
		return cmp.Or(failed, problem.Abort(err))
	}
	if f, ok := errors.AsType[*failure](failed); ok && e.folder != "" {
		f.text += "\n  folder:   " + spellControls(cmp.Or(kept, r.keeper.whyNotKept()))
	}
	return failed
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

func (r *runner) start(e *evaluation) (*process, error) {
	e.command = e.point.seeded(e.command)
	l := launch{
		path: r.path, command: e.command, dir: r.spec.Dir, environment: e.job.environment,
		takesInput: r.spec.Input == inputStdin || r.spec.Input == inputStream,
		captures:   r.spec.Input != inputStream && len(r.sources[0].stated) > 0,
	}
	if e.point.seed != 0 {
		l.environment = append(slices.Clip(l.environment), "FSMRUN_SEED="+strconv.FormatInt(e.point.seed, 10))
	}
	if e.folder != "" {
		l.dir = e.folder
		l.environment = slices.DeleteFunc(slices.Clone(l.environment), func(pair string) bool { return strings.HasPrefix(pair, "PWD=") })
		l.environment = append(l.environment, "PWD="+e.folder)
		if !filepath.IsAbs(l.path) {
			l.path = filepath.Join(e.folder, l.path)
		}
	}
	p, err := startProcess(l, r.guardian)
	if err != nil {
		return nil, problem.Abort(explainStart(r.spec.Command[0], l.path, err))
	}
	return p, nil
}

// Close ends the program's processes and removes its input files and folders. No evaluation may be running.
func (r *runner) Close() error {
	var streams sync.WaitGroup
	for _, j := range r.idle {
		if j.stream != nil {
			streams.Go(j.stream.dismiss)
		}
	}
	streams.Wait()
	r.idle = nil
	if kept := r.keeper.summary(); kept != "" && r.report == nil {
		r.note(kept)
	}
	err := removeFolder(r.folder)
	r.guardian.dismiss()
	return err
}
