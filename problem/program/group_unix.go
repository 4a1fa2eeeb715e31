//go:build unix

package program

import (
	"os"
	"os/exec"
	"sync"
	"syscall"
)

// group is a process group. Being apart from ours, it does not get the terminal's Ctrl-C.
type group struct {
	leader int
	keeper *guardian

	mutex  sync.Mutex
	strays []int // groups that the leader's descendants have made, as timeout(1) and mpirun do
	killed bool  // after which the numbers may be somebody else's
}

func startGroup(cmd *exec.Cmd, keeper *guardian) (*group, error) {
	keeper.start()
	cmd.SysProcAttr = groupAttributes()
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	keeper.tell(cmd.Process.Pid)
	return &group{leader: cmd.Process.Pid, keeper: keeper}, nil
}

func (g *group) terminate() {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if !g.killed {
		g.strays = append(g.strays, groupsBelow(g.leader)...)
		g.signal(syscall.SIGTERM)
	}
}

func (g *group) kill() {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if !g.killed {
		g.killed = true
		g.signal(syscall.SIGKILL)
		g.keeper.tell(-g.leader)
	}
}

// signal fails only for a group that is empty, or whose members are not ours to signal.
func (g *group) signal(signal syscall.Signal) {
	_ = syscall.Kill(-g.leader, signal)
	for _, stray := range g.strays {
		_ = syscall.Kill(-stray, signal)
	}
}

func wasToldToStop(state *os.ProcessState) bool {
	if state == nil {
		return false
	}
	const signalled = 128 // what a shell adds to the signal's number
	signal := syscall.Signal(state.ExitCode() - signalled)
	if status, ok := state.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		signal = status.Signal()
	}
	return signal == syscall.SIGINT || signal == syscall.SIGTERM
}

func readWithoutWaiting(file *os.File, buffer []byte) (n int) {
	if raw, err := file.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) { n, _ = syscall.Read(int(fd), buffer) })
	}
	return max(n, 0)
}
