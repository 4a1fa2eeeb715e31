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
var groups = []string{"correia-unconstrained", "correia-constrained", "abreu", "viana", "cardoso", "petry"}

// Entry is a problem of the catalogue. Its group names the publication that it comes from.
type Entry struct{ Name, Group, About string }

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
// be shortened to "sphere".
func Lookup(name string) (*Problem, error) {
	wanted := plainKey(name)
	var stems []string
	for _, file := range cataloguePaths() {
		short := stem(path.Base(file))
		if wanted == plainKey(short) || wanted == plainKey(groupOf(file)+"-"+short) {
			return loadEmbedded(file)
		}
		stems = append(stems, short)
	}
	return nil, fmt.Errorf("the catalogue has no problem %s%s", spelling.Quote(name), spelling.Hint(name, stems))
}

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
