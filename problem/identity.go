package problem

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

const largestRevisedFile = 64 << 20

// Identity returns a hash that two problems share if they have the same outputs at every point, as far as their
// statements show. It covers the expressions and the program's command, but not how they are spelt, nor the name,
// start, bounds, time-out or folder. A problem written in Go is known by its name and its numbers of constraints.
func (p *Problem) Identity() string {
	hash := sha256.New()
	fingerprint := p.fingerprint()
	if fingerprint == "" {
		box, _ := p.AsBlackBox() // a problem without one cannot be run
		fingerprint = fmt.Sprintf("%q %d %d %d", p.Name, box.Inequalities, box.Equalities, box.Residuals)
		if box.MoreObjectives > 0 {
			fingerprint += " " + strconv.Itoa(box.MoreObjectives)
		}
	}
	fmt.Fprintln(hash, fingerprint)
	if program := p.Program; program != nil {
		// One process or many, a program on standard input reads the same line.
		fmt.Fprintln(hash, strings.Replace(program.Input, "stream", "stdin", 1), len(program.Outputs))
		for _, word := range program.plainCommand(p.Names) {
			fmt.Fprintf(hash, "%d %s\n", len(word), word)
		}
		program.writeDeckIdentity(hash, p.Names)
		for i, d := range p.Domains {
			if d.Choices != nil {
				fmt.Fprintln(hash, "label", i) // the labels themselves may change: a journal keeps them for each run
			}
		}
	}
	return fmt.Sprintf("%x", hash.Sum(nil))
}

// plainCommand has marks by position, and paths inside the program's folder relative to it.
func (p *Program) plainCommand(variables []string) (words []string) {
	var pairs []string
	if p.Input == "args" {
		for i, name := range variables {
			pairs = append(pairs, "{"+name+"}", "{#"+strconv.Itoa(i)+"}")
		}
	}
	byPosition := strings.NewReplacer(pairs...)
	folder, _ := filepath.Abs(p.Dir) // without it, paths stay as they are
	for _, word := range p.Command {
		if inside, err := filepath.Rel(folder, word); err == nil && filepath.IsAbs(word) && filepath.IsLocal(inside) {
			word = inside
		}
		words = append(words, byPosition.Replace(strings.TrimPrefix(filepath.ToSlash(word), "./")))
	}
	return words
}

// Revision returns the script or executable that the command names, and a hash of it that ignores line endings.
// Both are empty if there is no program, or no such file of a moderate size.
func (p *Program) Revision() (file, hash string) {
	if p == nil {
		return "", ""
	}
	for i, word := range p.Command {
		path := word
		if !filepath.IsAbs(path) {
			path = filepath.Join(p.Dir, word)
		}
		info, err := os.Stat(path)
		if err != nil || !info.Mode().IsRegular() || i == 0 && isInterpreter(word) {
			continue
		}
		if info.Size() > largestRevisedFile {
			break
		}
		if data, err := os.ReadFile(path); err == nil {
			return word, fmt.Sprintf("%.8x", sha256.Sum256(bytes.ReplaceAll(data, []byte("\r"), nil)))
		}
	}
	return "", ""
}

// isInterpreter guesses from where it is installed, as with /usr/bin/python3 or venv/Scripts/python.exe.
func isInterpreter(path string) bool {
	folder := filepath.Base(filepath.Dir(path))
	return folder == "bin" || folder == "Scripts"
}
