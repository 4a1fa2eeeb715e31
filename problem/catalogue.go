package problem

import (
	"cmp"
	"embed"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"sync"

	"github.com/fsmrun/fsmrun/problem/internal/spelling"
)

//go:embed catalogue/*/*.toml
var catalogueFiles embed.FS

// groups are the folders of the catalogue, in the order in which they are listed.
var groups = []string{"correia-unconstrained", "correia-constrained", "abreu", "viana", "cardoso", "petry", "fronts"}

// usualNames holds the textbook names of the problems that the catalogue knows by a number.
var usualNames = map[string][]string{
	"B1": {"cb2"}, "B2": {"ql"}, "B4": {"maxq"}, "B5": {"maxl"},
	"S202": {"freudenstein-roth"}, "S205": {"beale"}, "S208": {"rosenbrock"}, "S211": {"cube"},
	"S240": {"zangwill"}, "S256": {"powell"},
}

// Entry is a problem of the catalogue. Its group names the publication that it comes from, or is "fronts" if it has
// several objectives.
type Entry struct{ Name, Group, About string }

// Aliases returns the other names that [Lookup] takes for the problem, such as "rosenbrock".
func (e Entry) Aliases() []string { return slices.Clone(usualNames[e.Name]) }

// Catalogue lists the problems that [Lookup] knows, by group and then by name.
func Catalogue() []Entry { return slices.Clone(entries()) }

var entries = sync.OnceValue(func() (all []Entry) {
	for _, file := range cataloguePaths() {
		if p, err := loadEmbedded(file); err == nil { // a test holds that each one loads
			all = append(all, Entry{p.Name, groupOf(file), p.About})
		}
	}
	slices.SortFunc(all, func(a, b Entry) int {
		return cmp.Or(slices.Index(groups, a.Group)-slices.Index(groups, b.Group), compareNames(a.Name, b.Name))
	})
	return all
})

// Lookup returns a new copy of a problem of the catalogue. The name may be in any letter case, and "abreu-sphere" may
// be shortened to "sphere". It may also be one of an entry's [Entry.Aliases].
func Lookup(name string) (*Problem, error) {
	wanted := plainKey(name)
	var stems []string
	for _, file := range cataloguePaths() {
		short := stem(path.Base(file))
		names := append([]string{short, groupOf(file) + "-" + short}, usualNames[short]...)
		if slices.ContainsFunc(names, func(known string) bool { return plainKey(known) == wanted }) {
			return loadEmbedded(file)
		}
		stems = append(stems, names...)
	}
	return nil, fmt.Errorf("the catalogue has no problem %s%s", spelling.Quote(name), spelling.Hint(name, stems))
}

// Suggestion returns `; did you mean "word"?` for the known word that is nearest to a mistyped one, or else "".
func Suggestion(typed string, known []string) string { return spelling.Hint(typed, known) }

func cataloguePaths() []string {
	paths, _ := fs.Glob(catalogueFiles, "catalogue/*/*.toml") // only a malformed pattern is an error
	return paths
}

func groupOf(file string) string { return path.Base(path.Dir(file)) }

func loadEmbedded(file string) (*Problem, error) {
	data, err := catalogueFiles.ReadFile(file)
	if err != nil {
		return nil, err
	}
	return Parse(file, data)
}
