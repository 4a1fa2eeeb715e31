package nomad

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
)

// outputs is what BB_OUTPUT_TYPE says.
type outputs struct {
	names, objectives, constraints []string
	unused                         []bool
	hasExtremeBarrier              bool
}

const objectiveName = "objective"

func (r *reader) readOutputs(e entry) error {
	for _, w := range e.pieces() {
		name := ""
		used := true
		switch strings.ToUpper(w.text) {
		case "(", ")":
			continue
		case "OBJ":
			name = objectiveName
			if len(r.objectives) > 0 {
				name += strconv.Itoa(len(r.objectives) + 1)
			}
			r.objectives = append(r.objectives, name)
		case "PB", "CSTR", "EB", "PEB", "F":
			name = "c" + strconv.Itoa(len(r.constraints)+1)
			r.constraints = append(r.constraints, name+" <= 0")
			r.hasExtremeBarrier = r.hasExtremeBarrier || w.is("EB")
		case "EQPB":
			name = "c" + strconv.Itoa(len(r.constraints)+1)
			r.constraints = append(r.constraints, name+" == 0")
		case "CNT_EVAL":
			r.notes = append(r.notes, "CNT_EVAL is not used: every evaluation counts against the budget")
			used = false
		case "NOTHING", "EXTRA_O", "-", "BBO_UNDEFINED", "STAT_AVG", "STAT_SUM":
			used = false
		default:
			if w.is("RPB") || strings.HasSuffix(strings.ToUpper(w.text), "-R") {
				return w.fault("BB_OUTPUT_TYPE %s belongs to DiscoMADS, which is not supported", w.text)
			}
			return w.fault("%s is not an output type; BB_OUTPUT_TYPE takes OBJ, PB, EB, EQPB, CSTR, CNT_EVAL and NOTHING", w.quoted())
		}
		if !used {
			name = "unused" + strconv.Itoa(len(r.names)+1)
		}
		r.names = append(r.names, name)
		r.unused = append(r.unused, !used)
	}
	if r.objectives == nil {
		return e.key.fault("BB_OUTPUT_TYPE has no OBJ")
	}
	return nil
}

// readCommand reads BB_EXE twice over: as the problem states it, and as it is run from the current folder.
func (r *reader) readCommand(e entry) error {
	for _, w := range e.values {
		fields := strings.Fields(w.text)
		if exists(r.inFolder(w.text)) && len(fields) > 1 {
			fields = []string{w.text} // a name with spaces
		}
		for _, field := range fields {
			text, verbatim := strings.CutPrefix(field, "$")
			switch {
			case !verbatim && exists(r.inFolder(text)):
				r.command = append(r.command, r.inFolder(text))
			case strings.ContainsAny(text, "|&;<>$`") || len(r.command) == 0 && strings.Contains(text, "="):
				return w.fault("BB_EXE holds %q, which needs a shell, and none is involved; put the command in a script", text)
			default:
				r.command = append(r.command, text)
			}
			r.stated = append(r.stated, text)
		}
	}
	if len(r.command) == 0 || r.command[0] == "" {
		return e.key.fault("BB_EXE names no program")
	}
	if isBareScript(r.command[0]) {
		r.command = append([]string{"sh"}, r.command...)
	}
	return nil
}

// inFolder puts the problem's folder before a relative path.
func (r *reader) inFolder(path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(r.folder, path)
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// isBareScript finds an executable text file without a #! line. Under NOMAD the shell runs it; the system will not.
func isBareScript(path string) bool {
	info, err := os.Stat(path)
	if err != nil || runtime.GOOS == "windows" || !filepath.IsAbs(path) || !info.Mode().IsRegular() || info.Mode()&0o111 == 0 {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	const enoughToTell = 256
	start, err := io.ReadAll(io.LimitReader(file, enoughToTell))
	return errors.Join(err, file.Close()) == nil && !bytes.HasPrefix(start, []byte("#!")) && !bytes.Contains(start, []byte{0})
}
