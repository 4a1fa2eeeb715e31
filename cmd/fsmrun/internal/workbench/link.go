package workbench

import (
	"fmt"
	"regexp"
	"strings"
)

// The scripts keep to these forms of import and export, and their formatter keeps each at the start of a line.
var (
	importStatement = regexp.MustCompile(`(?m)^import (?:\* as )?(\w+|\{[^}]*\}) from "\./([\w.]+)";$`)
	exportStatement = regexp.MustCompile(`(?m)^export ((?:async )?(?:function|class|const) (\w+))`)
	typeComment     = regexp.MustCompile(`(?ms)^ */\*\*.*?\*/\n?`)
)

// link joins a module and all that it imports into one script, since a page on disk may not import files.
func link(entry string) (string, error) {
	l := linker{linked: map[string]bool{}}
	l.script.WriteString("const modules = {};\n")
	err := l.add(entry)
	return l.script.String(), err
}

type linker struct {
	script strings.Builder
	linked map[string]bool
}

// add writes a module, in a scope of its own, after those that it imports.
func (l *linker) add(name string) error {
	if l.linked[name] {
		return nil
	}
	l.linked[name] = true
	source, err := web.ReadFile("web/script/" + name)
	if err != nil {
		return err
	}
	code := typeComment.ReplaceAllString(string(source), "")
	for _, imported := range importStatement.FindAllStringSubmatch(code, -1) {
		if err := l.add(imported[2]); err != nil {
			return err
		}
	}
	var exports []string
	for _, exported := range exportStatement.FindAllStringSubmatch(code, -1) {
		exports = append(exports, exported[2])
	}
	code = importStatement.ReplaceAllString(code, `const $1 = modules["$2"];`)
	code = exportStatement.ReplaceAllString(code, "$1")
	fmt.Fprintf(&l.script, "{\n%smodules[%q] = { %s };\n}\n", code, name, strings.Join(exports, ", "))
	return nil
}
