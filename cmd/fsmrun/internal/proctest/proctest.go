//go:build unix

// Package proctest helps tests that watch real child processes through files.
package proctest

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

// patience is long, so that only a real fault runs it out.
const patience = time.Minute

// InOwnGroup takes the shell command after it out of its process group, on systems where fsmrun can follow.
var InOwnGroup = map[string]string{"linux": "setsid "}[runtime.GOOS]

// Await waits until a condition holds.
func Await(t testing.TB, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(2 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// Lines returns the whole lines of a file, which need not exist.
func Lines(t testing.TB, path string) []string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		t.Fatal(err)
	}
	lines := strings.Split(string(data), "\n")
	return lines[:len(lines)-1]
}

// AwaitLines waits until a file has at least that many lines, and returns them all.
func AwaitLines(t testing.TB, path string, count int) []string {
	t.Helper()
	Await(t, strconv.Itoa(count)+" lines in "+path, func() bool { return len(Lines(t, path)) >= count })
	return Lines(t, path)
}

// AwaitGone waits until every process whose number is in the lines has ended.
func AwaitGone(t testing.TB, lines ...string) {
	t.Helper()
	for word := range strings.FieldsSeq(strings.Join(lines, " ")) {
		pid, err := strconv.Atoi(word)
		if err != nil {
			t.Fatal(err)
		}
		Await(t, "the end of process "+word, func() bool {
			status, _ := os.ReadFile("/proc/" + word + "/stat") // in a container, nobody may reap an orphan
			return syscall.Kill(pid, 0) != nil || bytes.Contains(status, []byte(") Z "))
		})
	}
}

// WriteFile writes a file.
func WriteFile(t testing.TB, path, text string) {
	t.Helper()
	write(t, path, text, 0o644)
}

// WriteExecutable writes a file that may be run.
func WriteExecutable(t testing.TB, path, text string) {
	t.Helper()
	syscall.ForkLock.RLock() // a child forked meanwhile would hold the file open, and it could not be run
	defer syscall.ForkLock.RUnlock()
	write(t, path, text, 0o755)
}

func write(t testing.TB, path, text string, mode fs.FileMode) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), mode); err != nil {
		t.Fatal(err)
	}
}
