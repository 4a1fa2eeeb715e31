//go:build unix

package program

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/fsmrun/fsmrun/problem"
)

// shell returns a runner for a script with that many outputs, in a folder of its own.
func shell(t testing.TB, input, script string, outputs int, change ...func(*spec)) *runner {
	t.Helper()
	stated := spec{Variables: []string{"radius", "ribs"}, Program: problem.Program{
		Command: []string{"sh", "-c", script, "sim"}, Dir: t.TempDir(), Input: input,
		Outputs: slices.Repeat([]string{"cost"}, outputs),
	}}
	for _, apply := range change {
		apply(&stated)
	}
	r, err := newRunner(stated, func(string) {})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := r.Close(); err != nil {
			t.Error(err)
		}
	})
	return r
}

func mustAnswer(t *testing.T, r *runner, x []float64, want ...float64) {
	t.Helper()
	got := make([]float64, len(want))
	if err := r.Run(t.Context(), x, got); err != nil || !slices.Equal(got, want) {
		t.Fatalf("got %.5v, %v; want %.5v", got, err, want)
	}
}

func mustFail(t *testing.T, r *runner, x []float64, parts ...string) {
	t.Helper()
	err := r.Run(t.Context(), x, make([]float64, len(r.spec.Outputs)))
	if err == nil || problem.IsAbort(err) {
		t.Fatalf("got %v, want the failure of one point", err)
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("%q is missing from:\n%v", part, err)
		}
	}
}

func (r *runner) in(name string) string { return filepath.Join(r.spec.Dir, name) }

var echoes = map[string]string{inputStdin: `cat`, inputFile: `cat "$1"`, inputArgs: `echo "$@"`, inputStream: `cat`}

func TestPointsArriveExactly(t *testing.T) {
	for input, script := range echoes {
		t.Run(input, func(t *testing.T) {
			r := shell(t, input, script, 2)
			for _, x := range [][]float64{{0.1, 4}, {-1.0 / 3, 5e-324}, {1.7976931348623157e308, 0}} {
				mustAnswer(t, r, x, x...)
			}
		})
	}
}

func TestPointsLargerThanAPipe(t *testing.T) {
	x := make([]float64, 10_000)
	for i := range x {
		x[i] = float64(i) / 7
	}
	for input, script := range echoes {
		t.Run(input, func(t *testing.T) { mustAnswer(t, shell(t, input, script, len(x)), x, x...) })
	}
	t.Run("never read", func(t *testing.T) { mustAnswer(t, shell(t, inputStdin, "echo 1", 1), x, 1) })
}

func TestMarksAreReplacedAndOtherBracesKept(t *testing.T) {
	r := shell(t, inputArgs, `[ "$1 $2" = "--ribs=4 {other}" ] && echo {radius} $#`, 2, func(s *spec) {
		s.Command = append(s.Command, "--ribs={ribs}", "{other}")
	})
	mustAnswer(t, r, []float64{1.5, 4}, 1.5, 2)
}

func TestNoShellIsInvolved(t *testing.T) {
	const word = `$(touch made); * "a b"`
	r := shell(t, inputStdin, `printf %s "$1" > word; echo 1`, 1, func(s *spec) { s.Command = append(s.Command, word) })
	mustAnswer(t, r, []float64{0}, 1)
	if got, _ := os.ReadFile(r.in("word")); string(got) != word {
		t.Errorf("the program got %q", got)
	}
}

func TestMegabytesOfOutputNeverHang(t *testing.T) {
	const noise = `yes chatter | head -c 2000000 >&2; yes chatter | head -c 2000000; `
	wide := slices.Repeat([]float64{1.25}, 200)
	for input, script := range echoes {
		t.Run(input, func(t *testing.T) { mustAnswer(t, shell(t, input, noise+script, len(wide)), wide, wide...) })
	}
}

func TestFailuresSayWhatHappened(t *testing.T) {
	x := []float64{1.5, 4}
	mustFail(t, shell(t, inputStdin, `echo 7; printf 'mesh \033]0;broke\a\n' >&2; exit 3`, 1), x,
		"exited with status 3", "command:  sh -c", "point:    1.5 4 (on standard input)",
		"a last line with 1 number (cost)", "output:   7", `stderr:   mesh \x1b]0;broke\a`)
	mustFail(t, shell(t, inputFile, `true`, 1), x, "exited with status 0, but printed nothing", "output:   (none)")
	mustFail(t, shell(t, inputArgs, `kill -9 $$`, 1), x, "was ended by signal: killed")
	mustFail(t, shell(t, inputStdin, `echo {ribs}`, 1), x, `{marks} are replaced only when the input is "args"`)
	mustFail(t, shell(t, inputStream, `echo oops >&2; exit 4`, 1), x, "exited with status 4 before it answered", "oops")
	mustFail(t, shell(t, inputStream, `read x; printf 12; exit 1`, 1), x, "status 1 before it answered")
}

func TestAProgramThatCannotStart(t *testing.T) {
	dir := t.TempDir()
	for name, text := range map[string]string{
		"bare": "echo 1\n", "crlf": "#!/bin/sh\r\n", "lost": "#!/no/such/sh\n", "marked": "\ufeff#!/bin/sh\n",
	} {
		writeExecutable(t, filepath.Join(dir, name), text)
	}
	writeFile(t, filepath.Join(dir, "sim.py"), "")
	for name, want := range map[string]string{
		"no-such-simulator": "neither on PATH nor in", "./absent": "there is no file", "python3 sim.py": "separate words",
		"sim.py": "not executable", "./": "a folder", "./bare": "needs a first line", "crlf": "Windows line ending",
		"./lost": `interpreter "/no/such/sh"`, "./marked": "byte-order mark",
	} {
		r, err := newRunner(spec{Program: problem.Program{Command: []string{name}, Dir: dir}}, nil)
		if err == nil {
			if err = errors.Join(r.Run(t.Context(), []float64{1}, nil), r.Close()); !problem.IsAbort(err) {
				t.Errorf("%s: %v does not end the run", name, err)
			}
		}
		if !errors.Is(err, ErrCannotStart) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", name, err, want)
		}
	}
}

func TestAStreamIsKeptAndRestarted(t *testing.T) {
	r := shell(t, inputStream, `n=0; while read x; do echo $x >> asked; n=$((n+1)); echo "step $n"
		case $x in 13) exit 1;; 14) echo 1 2 3;; 15) echo $x $n; exit 1;; *) echo $x $n;; esac; done`, 2)
	mustAnswer(t, r, []float64{1}, 1, 1)
	mustAnswer(t, r, []float64{2}, 2, 2)
	mustFail(t, r, []float64{13}, "exited with status 1")
	mustAnswer(t, r, []float64{3}, 3, 1)
	mustFail(t, r, []float64{14}, "answered with 3 numbers")
	mustAnswer(t, r, []float64{15}, 15, 1)
	mustAnswer(t, r, []float64{4}, 4, 1) // it died between points, which is not this one's fault
	if asked := fileLines(r.in("asked")); !slices.Equal(asked, strings.Fields("1 2 13 3 14 15 4")) {
		t.Errorf("it was asked for %v", asked)
	}
}

func TestAStreamOutOfStepEndsTheRun(t *testing.T) {
	r := shell(t, inputStream, `while read x; do printf '1\n2\n'; done`, 1)
	if err := r.Run(t.Context(), []float64{1}, []float64{0}); !problem.IsAbort(err) || !strings.Contains(err.Error(), "two lines") {
		t.Errorf("got %v", err)
	}
}

func TestEachJobHasItsOwnNumberAndStream(t *testing.T) {
	r := shell(t, inputStream, `while read x; do echo $FSMRUN_JOB >> here; until [ $(wc -l < here) -ge 3 ]; do sleep 0.01; done; echo $FSMRUN_JOB; done
		echo bye >> left`, 1)
	numbers := make([]float64, 3)
	var running sync.WaitGroup
	for i := range numbers {
		running.Go(func() {
			if err := r.Run(t.Context(), []float64{0}, numbers[i:i+1]); err != nil {
				t.Error(err)
			}
		})
	}
	running.Wait()
	slices.Sort(numbers)
	if !slices.Equal(numbers, []float64{1, 2, 3}) {
		t.Errorf("the jobs are %v", numbers)
	}
	if err := r.Close(); err != nil || len(fileLines(r.in("left"))) != 3 {
		t.Errorf("not every stream saw the end of its input: %v", err)
	}
}

func TestATimeOutFailsOnePoint(t *testing.T) {
	for input := range echoes {
		t.Run(input, func(t *testing.T) {
			t.Parallel()
			r := shell(t, input, `[ -e quick ] || { trap 'echo 1; exit 0' TERM; sleep 600 & wait; }; echo 2`, 1,
				func(s *spec) { s.Timeout = 100 * time.Millisecond })
			mustFail(t, r, []float64{0}, "time-out of 100ms")
			writeFile(t, r.in("quick"), "")
			r.spec.Timeout = time.Hour
			mustAnswer(t, r, []float64{0}, 2)
		})
	}
}

func TestCancellingEndsEveryProcess(t *testing.T) {
	for name, script := range map[string]string{
		"a child":              `sleep 600 & echo $$ $! > pids; wait`,
		"deaf to SIGTERM":      `trap '' TERM; sleep 600 & echo $$ $! > pids; wait`,
		"closed output":        `exec >&- 2>&-; sleep 600 & echo $$ $! > pids; wait`,
		"a group of its own":   inOwnGroup + `sh -c 'echo $$ > pids; exec sleep 600' & wait`,
		"printing without end": `echo $$ > pids; exec yes`,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := shell(t, inputStdin, script, 1)
			ctx, cancel := context.WithCancel(t.Context())
			ended := make(chan error)
			go func() { ended <- r.Run(ctx, []float64{0}, []float64{0}) }()
			pids := awaitLines(t, r.in("pids"))
			cancel()
			if err := <-ended; !errors.Is(err, context.Canceled) {
				t.Errorf("got %v", err)
			}
			awaitGone(t, pids...)
		})
	}
}

func TestAChildThatHoldsThePipesIsEnded(t *testing.T) {
	r := shell(t, inputStdin, `sleep 600 & echo $! > pids; echo 5`, 1)
	mustAnswer(t, r, []float64{0}, 5)
	awaitGone(t, fileLines(r.in("pids"))...)
}

func TestAChildOutOfReachCannotHoldUs(t *testing.T) {
	r := shell(t, inputStdin, inOwnGroup+`sh -c 'echo $$ > pids; exec sleep 600' & until [ -s pids ]; do sleep 0.01; done; echo 5`, 1)
	mustAnswer(t, r, []float64{0}, 5)
	_ = exec.Command("sh", "-c", "kill $(cat "+r.in("pids")+")").Run()
}

func TestAnAnswerFromALateChildIsRead(t *testing.T) {
	mustAnswer(t, shell(t, inputStdin, `(while kill -0 $$ 2>&-; do sleep 0.01; done; echo 5) &`, 1), []float64{0}, 5)
}

func TestAnAnswerFileIsNeverStale(t *testing.T) {
	r := shell(t, inputFile, `echo log; read x < "$1"; [ $x = 2 ] || echo $x > "$1.output"`, 1,
		func(s *spec) { s.NOMAD = &NOMAD{Unused: []bool{false}, AnswerFile: true, TempDir: s.Dir} })
	mustAnswer(t, r, []float64{1}, 1)
	mustFail(t, r, []float64{2}, "wrote no file INPUT.output")
	err := r.Close()
	if left, _ := os.ReadDir(r.spec.Dir); err != nil || len(left) > 0 {
		t.Errorf("left behind: %v, %v", left, err)
	}
}

func TestNoDescriptorIsLeaked(t *testing.T) {
	for input, script := range echoes {
		if input == inputStream {
			script = "read x; printf $x" // with no line ending, its exit is awaited before the count, and it is restarted
		}
		r := shell(t, input, script, 1)
		open := func() int {
			mustAnswer(t, r, []float64{1}, 1)
			descriptors, _ := os.ReadDir("/dev/fd")
			return len(descriptors)
		}
		if first, second := open(), open(); second > first {
			t.Errorf("%s: %d descriptors, then %d", input, first, second)
		}
	}
}

func TestTheCallerIsNotRestartedUnasked(t *testing.T) {
	r := shell(t, inputStdin, "cat", 1)
	mustAnswer(t, r, []float64{1}, 1)
	if r.guardian.cmd != nil {
		t.Error("a guardian was started, though Guard was never called")
	}
}
