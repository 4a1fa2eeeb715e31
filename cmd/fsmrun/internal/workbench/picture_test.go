package workbench

import (
	"bytes"
	"flag"
	"image/png"
	"os"
	"testing"

	"github.com/chromedp/chromedp"
)

var picturePath = flag.String("picture", "", "write the README's picture of the workbench to this `file`")

func TestBrowserPicture(t *testing.T) {
	const (
		width   = 1366
		height  = 768
		density = 1.5
	)
	s := newServer(t)
	watched(t, s, `{"name": "banana", "minimize": "100*(y - x^2)^2 + (1 - x)^2", "subject_to": "x^2 + y^2 <= 1.5", "start": "x=-1, y=0.6", "machine": "penbar"}`)
	p := served(t, s, "#run=1&at=300&break=nm/shrink")
	p.do(chromedp.EmulateViewport(width, height, chromedp.EmulateScale(density)), chromedp.Reload())
	p.await(`$("#watch").dataset.run && $("#breakpoint-list button") && $("#lower").placeholder`)
	p.settle()
	p.await(`%s && $$("html, #chart").every((e) => e.scrollWidth <= e.clientWidth && e.scrollHeight <= e.clientHeight)`, hasContours)
	shot := perform(p, "screenshot", chromedp.CaptureScreenshot())
	if size := must(png.DecodeConfig(bytes.NewReader(shot))); size.Width != width*density {
		t.Errorf("the picture is %d pixels wide", size.Width)
	}
	if *picturePath != "" {
		if err := os.WriteFile(*picturePath, shot, 0o644); err != nil {
			t.Fatal(err)
		}
	}
}
