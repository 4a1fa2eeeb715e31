package program

import (
	"os"
	"os/exec"
	"runtime"
	"sync"
	"syscall"
	"unsafe"

	"golang.org/x/sys/windows"
)

// group is a job object. Windows ends its processes when its handle closes, so also when we are killed.
type group struct {
	job    windows.Handle
	leader *os.Process
	closed sync.Once
}

// guardian has nothing to do here.
type guardian struct{ folder string }

func (*guardian) dismiss() {}

func allowGuardian() {}

func startGroup(cmd *exec.Cmd, _ *guardian) (*group, error) {
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return nil, err
	}
	g := &group{job: job}
	if err := g.start(cmd); err != nil {
		g.kill()
		return nil, err
	}
	return g, nil
}

func (g *group) start(cmd *exec.Cmd) error {
	limits := new(windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION)
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	var pinned runtime.Pinner // the call takes the address as a number, so the limits must not move
	pinned.Pin(limits)
	defer pinned.Unpin()
	_, err := windows.SetInformationJobObject(g.job, windows.JobObjectExtendedLimitInformation,
		uintptr(unsafe.Pointer(limits)), uint32(unsafe.Sizeof(*limits)))
	if err != nil {
		return err
	}
	cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: windows.CREATE_NEW_PROCESS_GROUP}
	if err := cmd.Start(); err != nil {
		return err
	}
	// This fails for a program that has ended already, which needs no ending.
	_ = cmd.Process.WithHandle(func(process uintptr) { _ = windows.AssignProcessToJobObject(g.job, windows.Handle(process)) })
	g.leader = cmd.Process
	return nil
}

// terminate cannot ask first: Windows has no signal that every program understands.
func (g *group) terminate() { g.kill() }

func (g *group) kill() {
	g.closed.Do(func() {
		_ = windows.CloseHandle(g.job)
		if g.leader != nil {
			_ = g.leader.Kill() // in case it could not join the job
		}
	})
}

func wasToldToStop(state *os.ProcessState) bool {
	return state != nil && uint32(state.ExitCode()) == uint32(windows.STATUS_CONTROL_C_EXIT)
}

// readWithoutWaiting is not reached, because pipes have no deadlines here.
func readWithoutWaiting(*os.File, []byte) int { return 0 }
