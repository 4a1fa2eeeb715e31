package safefile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
)

func TestFailedWriteLeavesTheOldFileAndNothingElse(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "out.svg")
	broken := errors.New("broken")
	for _, attempt := range []struct {
		text string
		err  error
	}{{"old", nil}, {"half", broken}} {
		err := Write(path, func(out io.Writer) error {
			_, err := io.WriteString(out, attempt.text)
			return errors.Join(err, attempt.err)
		})
		text, _ := os.ReadFile(path)
		if files, _ := os.ReadDir(folder); !errors.Is(err, attempt.err) || string(text) != "old" || len(files) != 1 {
			t.Errorf("writing %q: got %v, %q, %v", attempt.text, err, text, files)
		}
	}
}

func TestHardLinkIsTheSameFile(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(os.WriteFile("input", nil, 0o600), os.Link("input", "other")); err != nil {
		t.Fatal(err)
	}
	if err := Check([]Named{{"the input", "input"}}, Named{"-o", "other"}); err == nil {
		t.Error("the link was not noticed")
	}
}
