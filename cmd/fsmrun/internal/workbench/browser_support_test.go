package workbench

import (
	"context"
	"errors"
	"fmt"
	"net/http/httptest"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
)

// patience is how long a page may take over one thing on a loaded machine. No test waits for it to pass.
const patience = time.Minute

var closeBrowser = func() {}

func TestMain(m *testing.M) {
	defer func() { closeBrowser() }()
	m.Run()
}

// browser is started once, by the first test that needs it.
var browser = sync.OnceValues(func() (context.Context, error) {
	path, err := findChromium()
	if err != nil {
		return nil, err
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.WSURLReadTimeout(patience),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true), chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	allocator, free := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, _ := chromedp.NewContext(allocator)
	closeBrowser = func() {
		_ = chromedp.Cancel(ctx)
		free()
	}
	return ctx, chromedp.Do(ctx)
})

func findChromium() (path string, err error) {
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err = exec.LookPath(name); err == nil {
			break
		}
	}
	return path, err
}

// tab is one page. Its methods end the test at the first thing that fails, and any console error fails it too.
type tab struct {
	testing.TB
	ctx context.Context
}

func newTab(t testing.TB) tab {
	parent, err := browser()
	if errors.Is(err, exec.ErrNotFound) {
		t.Skip("Chromium is not on the PATH")
	} else if err != nil {
		t.Fatal(err)
	}
	ctx, closeTab := chromedp.NewContext(parent)
	if err := chromedp.Do(ctx, chromedp.EmulateViewport(1366, 768)); err != nil {
		t.Fatal(err)
	}
	const lastWord = "the test has ended"
	messages := chromedp.Console(ctx)
	heard := make(chan struct{})
	go func() {
		defer close(heard)
		for message, err := range messages {
			if err != nil || message.Text == lastWord {
				return
			}
			if message.Type == "error" || message.IsException() {
				t.Errorf("console: %v", message)
			}
		}
	}()
	p := tab{t, ctx}
	t.Cleanup(func() {
		defer func() { <-heard }()
		defer closeTab()
		p.eval(fmt.Sprintf("console.log(%q)", lastWord))
		<-heard
	})
	return p
}

// served opens the page of a server, which listens on loopback.
func served(t testing.TB, s *Server, fragment string) tab {
	site := httptest.NewServer(s)
	t.Cleanup(site.Close)
	p := newTab(t)
	p.do(chromedp.Navigate(site.URL + "/" + fragment))
	p.await(`$("#watch").dataset.run`)
	return p
}

// fromDisk saves a report and opens the file.
func fromDisk(t testing.TB, report []byte) tab {
	p := newTab(t)
	path := filepath.ToSlash(saved(t, "run.html", report))
	p.do(chromedp.Navigate((&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(path, "/")}).String()))
	p.await(`$("#watch").dataset.seq`)
	return p
}

func saved(t testing.TB, name string, content []byte) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func perform[T any](p tab, what string, action chromedp.Action[T]) T {
	p.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, patience)
	defer cancel()
	value, err := chromedp.Run(ctx, action)
	if err != nil {
		shown, _ := chromedp.Run(p.ctx, chromedp.Evaluate[string](`[...document.querySelectorAll("#notice, #outcome, .error, #breakpoints, #caption, #position")].map((e) => e.textContent).join(" | ")`))
		p.Fatalf("%s: %v; the page shows:\n%s", what, err, strings.Join(strings.Fields(shown), " "))
	}
	return value
}

func (p tab) do(actions ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	perform(p, "an action failed", chromedp.Steps(actions...))
}

// withShorthands lets an expression use $ and $$ as a browser's console does.
func withShorthands(expression string) string {
	return `(($, $$) => (` + expression + `))((s) => document.querySelector(s), (s) => [...document.querySelectorAll(s)])`
}

// eval returns the value of an expression as text.
func (p tab) eval(expression string) string {
	p.Helper()
	return perform(p, expression, chromedp.Evaluate[string](`Promise.resolve(`+withShorthands(expression)+`).then(String)`, chromedp.EvalAwaitPromise))
}

// await waits until an expression is true.
func (p tab) await(format string, args ...any) {
	p.Helper()
	expression := fmt.Sprintf(format, args...)
	p.eval(`new Promise((done) => { const look = () => (` + expression + `) ? done() : setTimeout(look, 15); look(); })`)
}

func (p tab) awaitText(selector, text string) {
	p.Helper()
	p.await(`$(%q)?.textContent.includes(%q)`, selector, text)
}

func (p tab) awaitSeq(seq int) {
	p.Helper()
	p.await(`$("#watch").dataset.seq === "%d"`, seq)
}

// click uses the mouse, so it fails to reach an element that is hidden or covered.
func (p tab) click(selector string) {
	p.Helper()
	p.await(`$(%q)?.checkVisibility()`, selector)
	var x, y float64
	at := p.eval(fmt.Sprintf(`$(%q).scrollIntoView({block: "nearest"}), (r => (r.x + r.width / 2) + " " + (r.y + r.height / 2))($(%[1]q).getBoundingClientRect())`, selector))
	if _, err := fmt.Sscan(at, &x, &y); err != nil {
		p.Fatal(err)
	}
	p.do(chromedp.MouseClickXY(x, y))
}

func (p tab) press(keys string) {
	p.Helper()
	p.do(chromedp.KeyEvent(keys))
}

// retype replaces the text of a field, key by key.
func (p tab) retype(selector, text string) {
	p.Helper()
	p.eval(fmt.Sprintf(`$(%q).focus(), $(%[1]q).select()`, selector))
	p.press(text)
}

func (p tab) choose(selector, value string) {
	p.Helper()
	p.eval(fmt.Sprintf(`$(%q).value = %q, ["input", "change"].map((kind) => $(%[1]q).dispatchEvent(new Event(kind, {bubbles: true})))`, selector, value))
}

// settle waits until the plots have taken their size and the contours are drawn.
func (p tab) settle() {
	p.Helper()
	p.eval(`new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))`)
	p.await(`$("#search").ariaBusy === "false"`)
}

// hasContours is true once the middle of the search is painted all over.
const hasContours = `$("#search").getContext("2d").getImageData(...[80, 30, 60, 60].map((n) => n * devicePixelRatio)).data.every((value, i) => i % 4 < 3 || value === 255)`

// pixelsOf counts the pixels of a canvas that have a colour of the style sheet.
func pixelsOf(canvas, colour string) string {
	return fmt.Sprintf(`((canvas, probe) => {
		probe.style.color = "var(--%s)";
		const wanted = getComputedStyle(probe).color.match(/\d+/g).map(Number);
		probe.remove();
		const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
		copy.drawImage(canvas, 0, 0);
		const data = copy.getImageData(0, 0, canvas.width, canvas.height).data;
		let count = 0;
		for (let i = 0; i < data.length; i += 4) count += wanted.every((value, j) => data[i + j] === value);
		return count;
	})($(%q), document.body.appendChild(document.createElement("i")))`, colour, canvas)
}
