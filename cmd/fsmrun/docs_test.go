package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

var (
	fencedBlock = regexp.MustCompile("(?ms)^```([^\n]*)\n(.*?)^```$")
	// Commands that build or test the project itself are run by .ci/run.
	projectCommand = regexp.MustCompile(`(?m)^(go|git|cd fsmrun|\.ci/run)\b.*\n`)
	needsGraphviz  = regexp.MustCompile(`(fsmrun|myopt) diagram .*(\.png|\.pdf|--expand|--trace)`)
	// A page's own program is built from its Go files, inside this module.
	ownProgram = regexp.MustCompile(`(?m)^go build -o (\w+) \.$`)
	localLink  = regexp.MustCompile(`\]\(([^):#]+)(#[^)]*)?\)`)
)

func pages(t *testing.T) map[string]string {
	names, err := filepath.Glob(root + "/docs/*.md")
	if err != nil {
		t.Fatal(err)
	}
	texts := map[string]string{}
	for _, name := range append(names, root+"/README.md") {
		text, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		texts[name] = string(text)
	}
	return texts
}

// TestDocumentedCommands turns each page into a testscript file. A block marked file=NAME is saved, an sh block must
// succeed, and a console block must print what it shows, where a line of three dots stands for any lines.
func TestDocumentedCommands(t *testing.T) {
	folder := t.TempDir()
	for name, text := range pages(t) {
		if script := scriptOf(text); script != "" {
			if err := os.WriteFile(filepath.Join(folder, filepath.Base(name)+".txtar"), []byte(script), 0o644); err != nil {
				t.Fatal(err)
			}
		}
	}
	params := scriptParams(folder)
	usualSetup := params.Setup
	params.Setup = func(env *testscript.Env) error { return errors.Join(usualSetup(env), lendGo(env)) }
	testscript.Run(t, params)
}

// lendGo lets a script build with the caches and settings of this test.
func lendGo(env *testscript.Env) error {
	for _, variable := range os.Environ() {
		if name, value, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "GO") || name == "CGO_ENABLED" || name == "XDG_CACHE_HOME" {
			env.Setenv(name, value)
		}
	}
	module, err := filepath.Abs(root)
	env.Setenv("MODULE", module)
	env.Setenv("GO_HOME", os.Getenv("HOME"))
	return err
}

type pageScript struct{ commands, files strings.Builder }

func scriptOf(page string) string {
	var s pageScript
	for _, block := range fencedBlock.FindAllStringSubmatch(page, -1) {
		info := block[1]
		body := strings.ReplaceAll(block[2], "go run ./cmd/fsmrun ", "fsmrun ")
		if _, name, isFile := strings.Cut(info, "file="); isFile {
			fmt.Fprintf(&s.commands, "cp %s %s\n", s.save(body), name)
		} else if info == "sh" {
			body = ownProgram.ReplaceAllString(body, `HOME=$$GO_HOME command go -C "$$MODULE" build -o "$$PWD/$1" "$$PWD"/*.go`)
			s.run(projectCommand.ReplaceAllString(body, ""))
		} else if info == "console" {
			s.replay(body)
		}
	}
	if !strings.Contains(s.commands.String(), "exec ") {
		return ""
	}
	return s.commands.String() + s.files.String()
}

func (s *pageScript) save(text string) (name string) {
	name = fmt.Sprintf(".block%d", s.files.Len())
	fmt.Fprintf(&s.files, "-- %s --\n%s", name, text)
	return name
}

func (s *pageScript) run(shell string) {
	names := func(tool string) bool { return strings.Contains(shell+s.files.String(), tool) }
	for tool, needed := range map[string]bool{"sh": true, "python3": names("python3"), "ngspice": names("ngspice"), "dot": needsGraphviz.MatchString(shell)} {
		if needed {
			fmt.Fprintf(&s.commands, "[!exec:%s] skip 'this page needs %[1]s'\n", tool)
		}
	}
	fmt.Fprintf(&s.commands, "exec sh -e %s\n", s.save("exec 2>&1\n"+shell))
}

// replay runs each command of a transcript. What follows the debugger's prompt is typed in.
func (s *pageScript) replay(transcript string) {
	for _, exchange := range strings.Split("\n"+transcript, "\n$ ")[1:] {
		command, shown, _ := strings.Cut(exchange+"\n", "\n")
		typed := ""
		pattern := `\A`
		for line := range strings.Lines(strings.TrimRight(shown, "\n")) {
			if input, ok := strings.CutPrefix(line, "(fsmrun) "); ok {
				typed += strings.TrimSpace(input) + "\n"
			} else if strings.TrimSpace(line) == "..." {
				pattern += `(.*\n)*`
			} else {
				pattern += strings.ReplaceAll(regexp.QuoteMeta(strings.TrimRight(line, "\n")), `\.\.\.`, ".*") + `\n`
			}
		}
		if typed != "" {
			command += " <" + s.save(typed)
		}
		s.run(command + " || true\n")
		fmt.Fprintf(&s.commands, "stdout '%s\\n*\\z'\n", strings.ReplaceAll(pattern, "'", "''"))
	}
}

func TestLinksLeadSomewhereAndEveryPageIsListed(t *testing.T) {
	texts := pages(t)
	for name, text := range texts {
		for _, link := range localLink.FindAllStringSubmatch(fencedBlock.ReplaceAllString(text, ""), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(name), link[1])); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
		if page := filepath.Base(name); page != "README.md" && !strings.Contains(texts[root+"/README.md"], "(docs/"+page) {
			t.Errorf("the README does not list %s", page)
		}
	}
}
