package problem

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"
)

// fingerprint returns a hash of what decides the outputs at a point: the number of variables, the expressions and the
// data that they use. Spacing, the choice of names, the start, the bounds, the direction and the program's command
// have no part in it. It stays the same between releases, and is "" for a problem written in Go.
func (p *Problem) fingerprint() string {
	if p.stated == nil {
		return ""
	}
	aliases := map[string]string{}
	for i, name := range p.Names {
		aliases[name] = "#" + strconv.Itoa(i)
	}
	if p.Program != nil {
		for i, name := range p.Program.Outputs {
			aliases[strings.TrimSuffix(name, "[1]")] = "!" + strconv.Itoa(i) // a list goes by its first number
		}
	}
	// Definitions are numbered by how many aliases came before them, which data that is not used must not change.
	for _, d := range p.stated.data {
		if p.stated.used[d.name] {
			aliases[d.name] = fmt.Sprintf("%%%x", sha256.Sum256([]byte(dataText(d.value))))
		}
	}
	hash := sha256.New()
	fmt.Fprintln(hash, len(p.Names))
	for kind, stage := range p.stated.stages() {
		for _, f := range stage.formulas {
			tree, _ := stage.parse(f.text) // it has been parsed before
			tree.Anonymize(aliases)
			fmt.Fprintln(hash, kind, tree)
		}
	}
	return hex.EncodeToString(hash.Sum(nil))
}
