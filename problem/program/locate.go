package program

import (
	"bufio"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
)

// startError says that the program could not be started at all.
type startError struct{ Program, Cause string }

func (e *startError) Error() string {
	return fmt.Sprintf("%v %q: %s", ErrCannotStart, e.Program, e.Cause)
}

func (*startError) Unwrap() error { return ErrCannotStart }

// locate returns the executable's absolute path. A bare name is sought on PATH, and then in the program's folder.
func locate(command []string, dir string) (string, error) {
	if len(command) == 0 || command[0] == "" {
		return "", &startError{"", "the command is empty"}
	}
	name := command[0]
	bare := filepath.Base(name) == name
	if bare {
		if path, err := exec.LookPath(name); err == nil {
			return path, nil
		}
	}
	local := name
	if !filepath.IsAbs(name) {
		local = filepath.Join(dir, name)
	}
	local, err := filepath.Abs(local)
	if err != nil {
		return "", &startError{name, err.Error()}
	}
	if path, err := exec.LookPath(local); err == nil {
		return path, nil
	}
	return "", &startError{name, whyNotExecutable(name, local, bare)}
}

func whyNotExecutable(name, local string, bare bool) string {
	info, err := os.Stat(local)
	switch {
	case err == nil && info.IsDir():
		return "it is a folder"
	case err == nil:
		return "it is not executable; make it so (chmod +x), or put its interpreter first, such as python3 or sh"
	case !errors.Is(err, fs.ErrNotExist):
		return errors.Unwrap(err).Error()
	case strings.Contains(name, " "):
		return "there is no such program; no shell is involved, so give the command and each argument as separate words"
	case bare:
		return "it is neither on PATH nor in " + filepath.Dir(local)
	}
	return "there is no file " + local
}

// explainStart words the system's refusal, which for a script is about its first line and not about the file.
func explainStart(name, path string, err error) error {
	cause := err.Error()
	if refusal, ok := errors.AsType[*fs.PathError](err); ok && refusal.Path == path {
		cause = refusal.Err.Error()
	}
	line := firstLine(path)
	interpreter, isScript := strings.CutPrefix(line, "#!")
	switch {
	case errors.Is(err, syscall.E2BIG):
		cause += `; use input = "stdin" or "file" for this many variables`
	case errors.Is(err, syscall.ENOEXEC) && strings.HasPrefix(line, byteOrderMark+"#!"):
		cause = "a byte-order mark stands before its #! line; save it without one"
	case errors.Is(err, syscall.ENOEXEC):
		cause = "it is not a program for this system; a script needs a first line such as #!/bin/sh"
	case errors.Is(err, fs.ErrNotExist) && isScript && strings.HasSuffix(line, "\r"):
		cause = "its #! line has a Windows line ending; save it with LF endings"
	case errors.Is(err, fs.ErrNotExist) && isScript:
		cause = fmt.Sprintf("its interpreter %q was not found", strings.TrimSpace(interpreter))
	}
	return &startError{name, cause}
}

func firstLine(path string) string {
	file, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer closeQuietly(file)
	line, _ := bufio.NewReader(file).ReadSlice('\n')
	return strings.TrimSuffix(string(line), "\n")
}

// inheritedEnvironment is ours, with PWD set to where the program runs.
func inheritedEnvironment(dir string) []string { return (&exec.Cmd{Dir: dir}).Environ() }

func isOnPath(name string) bool {
	_, err := exec.LookPath(name)
	return err == nil && filepath.Base(name) == name
}
