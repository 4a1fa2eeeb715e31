//go:build !windows

package stepping

import (
	"errors"
	"os"
)

// namelessFile removes the file's name at once, so the file lasts only while it is open.
func namelessFile() (*os.File, error) {
	file, err := os.CreateTemp("", "fsmrun-history-*")
	if err != nil {
		return nil, err
	}
	if err := os.Remove(file.Name()); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return file, nil
}
