//go:build unix

package program

import (
	"bytes"
	"os"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// inOwnGroup takes the shell command after it out of its process group, on systems where we can follow it.
var inOwnGroup = map[string]string{"linux": "setsid "}[runtime.GOOS]

// eventually waits for so long that only a real fault runs it out.
func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for began := time.Now(); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Since(began) > time.Minute {
			t.Fatal("gave up waiting for", what)
		}
	}
}

// fileLines returns the finished lines of a file, and none if it is missing.
func fileLines(path string) []string {
	data, _ := os.ReadFile(path)
	lines := strings.Split(string(data), "\n")
	return lines[:len(lines)-1]
}

func awaitLines(t *testing.T, path string) []string {
	t.Helper()
	eventually(t, path, func() bool { return len(fileLines(path)) > 0 })
	return fileLines(path)
}

// awaitGone counts a zombie as gone, since in a container nobody may reap an orphan.
func awaitGone(t *testing.T, lines ...string) {
	t.Helper()
	for _, number := range strings.Fields(strings.Join(lines, " ")) {
		pid, _ := strconv.Atoi(number)
		eventually(t, "the end of process "+number, func() bool {
			stat, _ := os.ReadFile("/proc/" + number + "/stat")
			return bytes.Contains(stat, []byte(") Z ")) || syscall.Kill(pid, 0) != nil
		})
	}
}

func writeFile(t testing.TB, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

func writeExecutable(t testing.TB, path, text string) {
	t.Helper()
	syscall.ForkLock.RLock() // a child forked meanwhile would hold the file open, and it could not be run
	writeFile(t, path, text)
	syscall.ForkLock.RUnlock()
	if err := os.Chmod(path, 0o755); err != nil {
		t.Fatal(err)
	}
}
