//go:build unix

package program

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"strconv"
	"sync"
	"sync/atomic"
	"syscall"
	"time"
)

const (
	guardianName = "fsmrun-guardian"
	// guardianNap lets reports pile up, so that a fast program does not wake the guardian twice an evaluation.
	guardianNap = 20 * time.Millisecond
)

// guardian is a second copy of this executable that cleans up if we are killed. We report each process group to it
// over a pipe, and the system closes that pipe however we die. Where it cannot be started, the run goes on without.
type guardian struct {
	folder  string
	started sync.Once
	cmd     *exec.Cmd
	reports io.Writer
}

// guardianAllowed says that this executable has called [Guard], so that a second copy of it will not run its main.
var guardianAllowed atomic.Bool

func allowGuardian() {
	if len(os.Args) == 2 && os.Args[0] == guardianName {
		guard(os.Stdin, os.Args[1])
		os.Exit(0)
	}
	guardianAllowed.Store(true)
}

func (g *guardian) start() {
	g.started.Do(func() {
		self, err := os.Executable()
		if err != nil || !guardianAllowed.Load() {
			return
		}
		cmd := &exec.Cmd{Path: self, Args: []string{guardianName, g.folder}, SysProcAttr: &syscall.SysProcAttr{Setpgid: true}}
		if reports, err := cmd.StdinPipe(); err == nil && cmd.Start() == nil {
			g.cmd = cmd
			g.reports = reports
		}
	})
}

// tell reports that a group has begun, or with a minus sign that it has ended.
func (g *guardian) tell(group int) {
	if g.cmd != nil {
		_, _ = io.WriteString(g.reports, strconv.Itoa(group)+"\n")
	}
}

func (g *guardian) dismiss() {
	if g.cmd != nil {
		_ = g.cmd.Process.Kill()
		_ = g.cmd.Wait()
	}
}

// guard is the guardian's whole life.
func guard(reports io.Reader, folder string) {
	alive := map[int]bool{}
	for lines := bufio.NewScanner(napping{reports}); lines.Scan(); {
		if group, _ := strconv.Atoi(lines.Text()); group > 1 {
			alive[group] = true
		} else {
			delete(alive, -group)
		}
	}
	for leader := range alive {
		(&group{leader: leader, strays: groupsBelow(leader)}).signal(syscall.SIGKILL)
	}
	_ = os.RemoveAll(folder) // there is nobody left to tell
}

type napping struct{ io.Reader }

func (n napping) Read(buffer []byte) (int, error) {
	time.Sleep(guardianNap)
	return n.Reader.Read(buffer)
}
