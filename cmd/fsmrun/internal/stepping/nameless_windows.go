package stepping

import (
	"crypto/rand"
	"os"
	"path/filepath"

	"golang.org/x/sys/windows"
)

// namelessFile asks Windows, which cannot remove an open file, to remove it when it is closed or the process ends.
func namelessFile() (*os.File, error) {
	path := filepath.Join(os.TempDir(), "fsmrun-history-"+rand.Text())
	return os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL|windows.O_FILE_FLAG_DELETE_ON_CLOSE, 0o600)
}
