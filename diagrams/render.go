package diagrams

import (
	"bytes"
	"context"
	"crypto/sha256"
	"embed"
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"time"

	"github.com/fsmrun/fsmrun/engine"
)

// Past these, Graphviz takes minutes and nobody could read the picture.
const (
	maxDrawnEdges = 1000
	longestLayout = 30 * time.Second
)

//go:embed *.dot *.svg
var pictures embed.FS

// ErrNoGraphviz is what [Chart.Render] returns when it needs the program dot and cannot find it.
var ErrNoGraphviz = errors.New(`this picture needs Graphviz, and its program "dot" is not on the PATH; install it with ` +
	`"apt install graphviz", "brew install graphviz" or "winget install graphviz"`)

// Embedded returns the SVG of a built-in machine. A declaration from elsewhere, such as a trace, gets it only if it
// would be drawn just the same.
func Embedded(machine *engine.Declaration) (svg []byte, ok bool) {
	return embedded(machine.Name, Chart{Machine: machine}.DOT())
}

func embedded(name, dot string) (svg []byte, ok bool) {
	svg, err := pictures.ReadFile(name + ".svg")
	if err != nil || !bytes.HasSuffix(svg, stamp(dot)) {
		return nil, false
	}
	return svg, true
}

// stamp ends each SVG, and says which DOT it was drawn from whatever the version of Graphviz.
func stamp(dot string) []byte {
	return fmt.Appendf(nil, "<!-- drawn from the DOT with SHA-256 %x -->\n", sha256.Sum256([]byte(dot)))
}

// Render returns the chart in one of the formats dot, mmd (Mermaid), svg, png and pdf.
// The last three run Graphviz, except for an SVG that is embedded.
func (c Chart) Render(ctx context.Context, format string) ([]byte, error) {
	switch format {
	case "dot":
		return []byte(c.DOT()), nil
	case "mmd":
		return []byte(c.Mermaid()), nil
	case "svg":
		return c.svg(ctx)
	case "png":
		return c.graphviz(ctx, "-Tpng", "-Gdpi=144")
	case "pdf":
		return c.graphviz(ctx, "-Tpdf")
	}
	return nil, fmt.Errorf("there is no diagram format %q; there are dot, mmd, svg, png and pdf", format)
}

func (c Chart) svg(ctx context.Context) ([]byte, error) {
	dot := c.DOT()
	if svg, ok := embedded(c.Machine.Name, dot); ok {
		return svg, nil
	}
	svg, err := c.graphviz(ctx, "-Tsvg")
	if err != nil {
		return nil, err
	}
	// Without its XML prologue, the picture can also stand inside a page.
	return append(svg[max(bytes.Index(svg, []byte("<svg")), 0):], stamp(dot)...), nil
}

func (c Chart) graphviz(ctx context.Context, args ...string) ([]byte, error) {
	edges := 0
	for _, machine := range c.drawn() {
		edges += len(machine.Transitions)
	}
	if edges > maxDrawnEdges {
		return nil, fmt.Errorf("the chart has %d edges and a picture may have %d; write it as DOT", edges, maxDrawnEdges)
	}
	ctx, cancel := context.WithTimeoutCause(ctx, longestLayout, fmt.Errorf("dot found no layout in %v", longestLayout))
	defer cancel()
	if edges > maxRespacedEdges {
		return runDot(ctx, c.DOT(), args...)
	}
	return runDot(ctx, c.clearest(ctx), args...)
}

func runDot(ctx context.Context, source string, args ...string) ([]byte, error) {
	var complaint strings.Builder
	dot := exec.CommandContext(ctx, "dot", args...)
	dot.Stdin = strings.NewReader(source)
	dot.Stderr = &complaint
	dot.WaitDelay = time.Second
	picture, err := dot.Output()
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return nil, ErrNoGraphviz
	case err != nil && ctx.Err() != nil:
		return nil, context.Cause(ctx)
	case err != nil:
		return nil, fmt.Errorf("dot failed (%w): %s", err, strings.TrimSpace(complaint.String()))
	case len(picture) == 0:
		return nil, errors.New("dot drew nothing")
	}
	return picture, nil
}
