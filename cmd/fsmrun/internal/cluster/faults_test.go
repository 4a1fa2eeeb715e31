//go:build unix

package cluster_test

import (
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/proctest"
)

// With nm in three variables, the first four calls are one batch, and the next few are made one at a time.
const (
	inFirstBatch = 1
	afterBatch   = 5
)

var faults = map[string]func(*scene){
	"none": func(s *scene) {
		s.worker("--jobs 2")
		s.worker()
		s.finish(0, s.run("--trace trace.jsonl"))
	},
	"a long evaluation keeps its claim": func(s *scene) {
		s.HoldFrom(afterBatch)
		s.worker()
		s.worker()
		run := s.run()
		s.AwaitHeld(1)
		time.Sleep(2 * testClaim)
		s.Release()
		s.finish(0, run)
	},
	"a worker is killed": func(s *scene) {
		s.HoldFrom(inFirstBatch)
		doomed := s.worker("--jobs 2")
		run := s.run()
		children := s.AwaitHeld(2)
		doomed.Kill()
		proctest.AwaitGone(s.t, children...)
		s.Release()
		s.worker()
		s.finish(2, run)
	},
	"a worker is told to stop": func(s *scene) {
		s.HoldFrom(inFirstBatch)
		leaving := s.worker("--jobs 3")
		run := s.run()
		s.AwaitHeld(jobs)
		leaving.Signal(syscall.SIGTERM)
		leaving.Wait(0)
		leaving.AwaitStderr("0 failed, 3 handed back")
		s.Release()
		s.worker()
		s.finish(jobs, run)
	},
	"a frozen worker answers late": func(s *scene) {
		s.HoldFrom(afterBatch)
		frozen := s.worker()
		run := s.run()
		s.AwaitHeld(1)
		frozen.Signal(syscall.SIGSTOP)
		s.worker()
		s.AwaitHeld(2)
		frozen.Signal(syscall.SIGCONT)
		s.Release()
		s.finish(1, run)
	},
	"the server restarts": func(s *scene) {
		s.HoldFrom(inFirstBatch)
		worker := s.worker("--jobs 3")
		run := s.run()
		s.AwaitHeld(jobs)
		s.broker.stop()
		s.Release()
		run.AwaitStderr("lost the NATS server")
		worker.AwaitStderr("lost the NATS server")
		s.broker.start()
		s.finish(0, run)
	},
	"the server forgets what it delivered": func(s *scene) {
		s.HoldFrom(inFirstBatch)
		worker := s.worker("--jobs 6")
		run := s.run()
		s.AwaitHeld(jobs)
		s.broker.stop()
		s.broker.forgetDeliveries()
		s.broker.start()
		worker.AwaitStderr("is back")
		time.Sleep(testClaim / 2)
		s.Release()
		s.finish(0, run)
	},
	"the server is away for longer than a claim": func(s *scene) {
		s.HoldFrom(afterBatch)
		first := s.worker()
		second := s.worker()
		run := s.run()
		s.AwaitHeld(1)
		s.broker.stop()
		time.Sleep(testClaim)
		s.broker.start()
		first.AwaitStderr("is back")
		second.AwaitStderr("is back")
		time.Sleep(testClaim / 2)
		s.Release()
		s.finish(0, run)
	},
	"the server loses its storage": func(s *scene) {
		run := s.run()
		run.AwaitStderr("waiting for a worker: none is connected")
		s.broker.stop()
		s.broker.store = s.t.TempDir()
		s.broker.start()
		s.worker()
		s.finish(0, run)
	},
	"the run is killed":      func(s *scene) { stopAndResume(s, syscall.SIGKILL, -1) },
	"the run is interrupted": func(s *scene) { stopAndResume(s, syscall.SIGINT, 130) },
	"two runs share the workers": func(s *scene) {
		first := s.run()
		second := s.run(journal)
		first.AwaitStderr("waiting for a worker")
		second.AwaitStderr("waiting for a worker")
		s.worker("--jobs 2")
		s.finish(30, first, second)
	},
	"a run without a journal is killed": func(s *scene) {
		s.HoldFrom(inFirstBatch)
		s.worker("--jobs 4")
		abandoned := s.run()
		children := s.AwaitHeld(jobs)
		s.Hook("")
		abandoned.Kill()
		s.finish(jobs, s.run())
		proctest.AwaitGone(s.t, children...)
	},
	"a point kills its workers": killerPoint,
}

// stopAndResume has a batch finish while the run is down, and then resumes with no worker at first.
func stopAndResume(s *scene, signal syscall.Signal, code int) {
	s.HoldFrom(inFirstBatch)
	worker := s.worker("--jobs 3")
	run := s.run(journal)
	s.AwaitHeld(jobs)
	run.Signal(signal)
	run.Wait(code)
	s.Release()
	proctest.Await(s.t, "an empty queue", func() bool {
		streams := s.broker.streams()
		return streams[slices.Min(slices.Collect(maps.Keys(streams)))] == 0 // its name begins that of the answers
	})
	worker.Signal(syscall.SIGTERM)
	worker.Wait(0)

	resumed := s.run(journal)
	resumed.AwaitStderr("waiting for a worker")
	if entries := strings.Count(fmt.Sprint(proctest.Lines(s.t, s.Path("sim.journal"))), `{"x":`); entries != jobs {
		s.t.Errorf("the journal has %d evaluations", entries)
	}
	s.worker()
	s.finish(0, resumed)
}

// killerPoint has innocent points die with the killer, as its neighbours in a batch.
func killerPoint(s *scene) {
	local := proctest.NewSimulator(s.t, "stream")
	local.Start(solve, "--jobs 1").Wait(0)
	isKiller := fmt.Sprintf(`[ "$point" = "%s" ]`, local.Calls()[0])
	local.Hook(isKiller + " && exit 1")
	s.want = regexp.MustCompile(`"reason":"[^"]*"`).ReplaceAllString(local.Start(solve).Wait(0),
		`"reason":"the point was given up, because three workers died while they evaluated it"`)

	s.Hook(fmt.Sprintf(`if %s; then sleep 0.1; echo >> deaths; kill -9 $PPID $$; fi
		[ $(cat deaths 2>&- | wc -l) -lt 2 ] && sleep 1`, isKiller))
	run := s.run("--trace trace.jsonl")
	worker := s.worker("--jobs 3")
	proctest.Await(s.t, "the run", func() bool {
		if worker.Exited() {
			worker = s.worker("--jobs 3")
		}
		return run.Exited()
	})
	s.finish(s.Repeats(), run)
	givenUp := strings.Count(fmt.Sprint(proctest.Lines(s.t, s.Path("trace.jsonl"))), `"error":"the point was given up`)
	if deaths := len(proctest.Lines(s.t, s.Path("deaths"))); deaths != 3 || givenUp != 1 {
		s.t.Errorf("%d workers died, and %d points were given up", deaths, givenUp)
	}
}

// runFaults plays all at once, whatever -parallel says, because they mostly wait.
func runFaults(t *testing.T, launch func(*broker) func(), names ...string) {
	want := localResult(t)
	var playing sync.WaitGroup
	for _, name := range names {
		playing.Go(func() { t.Run(name, func(t *testing.T) { faults[name](newScene(t, launch, want)) }) })
	}
	playing.Wait()
}

func TestEachFaultGivesTheLocalResult(t *testing.T) {
	runFaults(t, embedded(), slices.Sorted(maps.Keys(faults))...)
}

func TestAgainstTheSystemServer(t *testing.T) {
	if _, err := exec.LookPath("nats-server"); err != nil {
		t.Skip("nats-server is not on PATH")
	}
	names := []string{"a worker is killed", "the server restarts", "the run is killed"}
	if os.Getenv("FSMRUN_LONG") == "1" {
		names = slices.Sorted(maps.Keys(faults))
	}
	runFaults(t, systemServer, names...)
}

var listening = regexp.MustCompile(`(?s)client connections on 127\.0\.0\.1:(\d+).*Server is ready`)

func systemServer(b *broker) (stop func()) {
	log := filepath.Join(b.t.TempDir(), "log")
	cmd := exec.Command("nats-server", "-js", "-a", "127.0.0.1", "-p", strconv.Itoa(b.port), "-sd", b.store, "-l", log)
	if err := cmd.Start(); err != nil {
		b.t.Fatal(err)
	}
	stop = sync.OnceFunc(func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
	})
	b.t.Cleanup(stop)
	proctest.Await(b.t, "nats-server", func() bool {
		ready := listening.FindStringSubmatch(fmt.Sprint(proctest.Lines(b.t, log)))
		if ready != nil {
			b.port, _ = strconv.Atoi(ready[1])
		}
		return ready != nil
	})
	return stop
}
