// Package safefile writes a command's output files without harming its inputs or leaving half a file.
package safefile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Named is a file with the role that it has in a command, such as "--trace" or "the problem file".
// One with no path is ignored.
type Named struct{ Role, Path string }

// Check refuses outputs that cannot be written, or that are an input or one another under any name. It changes nothing.
func Check(inputs []Named, outputs ...Named) error {
	taken := append([]Named{{"standard input", "/dev/stdin"}}, inputs...)
	for _, output := range outputs {
		if output.Path == "" {
			continue
		}
		for _, other := range taken {
			if other.Path != "" && same(output.Path, other.Path) {
				return fmt.Errorf("%s %s would overwrite %s; choose another name", output.Role, output.Path, other.Role)
			}
		}
		if err := writable(output); err != nil {
			return fmt.Errorf("%s %s: %w", output.Role, output.Path, err)
		}
		taken = append(taken, output)
	}
	return nil
}

func same(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	if errA == nil && errB == nil {
		return first.Mode().IsRegular() && os.SameFile(first, second)
	}
	return resolve(a) == resolve(b)
}

// resolve follows links as far as they exist, so that two names of a file that is yet to be made compare equal.
func resolve(path string) string {
	const maxLinks = 40
	for range maxLinks {
		if folder, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
			path = filepath.Join(folder, filepath.Base(path))
		}
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(target) {
			target = filepath.Join(filepath.Dir(path), target)
		}
		path = target
	}
	if absolute, err := filepath.Abs(path); err == nil {
		return absolute
	}
	return path
}

func writable(output Named) error {
	path := output.Path
	info, err := os.Stat(path)
	switch {
	case path == "-":
		return errors.New("this output cannot go to standard output; name a file")
	case err == nil && info.IsDir():
		return errors.New("that is a folder")
	case err == nil && info.Mode().IsRegular():
		return checkReplaceable(output)
	case err == nil:
		return nil // a device or a pipe
	case !errors.Is(err, fs.ErrNotExist):
		return cause(err)
	}
	probe, err := createBeside(path)
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("there is no folder %s", filepath.Dir(path))
	} else if err != nil {
		return cause(err)
	}
	return errors.Join(probe.Close(), os.Remove(probe.Name()))
}

func cause(err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return failure.Err
	}
	return err
}

// Write replaces the file with what write produces, or leaves it as it was.
func Write(path string, write func(io.Writer) error) error {
	info, err := os.Stat(path)
	if err == nil && !info.Mode().IsRegular() {
		return writeInPlace(path, write)
	}
	target := resolve(path)
	file, err := createBeside(target)
	if err != nil {
		return fmt.Errorf("%s: %w", path, cause(err))
	}
	if info != nil {
		err = file.Chmod(info.Mode().Perm())
	}
	if err = errors.Join(err, write(file), file.Sync(), file.Close()); err == nil {
		err = os.Rename(file.Name(), target)
	}
	if err != nil {
		return errors.Join(fmt.Errorf("%s: %w", path, cause(err)), os.Remove(file.Name()))
	}
	return nil
}

// createBeside makes a new file in the folder of path. Unlike one from os.CreateTemp, it has the user's usual permissions.
func createBeside(path string) (*os.File, error) {
	return os.OpenFile(filepath.Join(filepath.Dir(path), ".fsmrun-"+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

func writeInPlace(path string, write func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return errors.Join(write(file), file.Close())
}
