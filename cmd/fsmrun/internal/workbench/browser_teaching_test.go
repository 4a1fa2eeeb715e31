package workbench

import (
	"net/http"
	"testing"

	"github.com/chromedp/chromedp/kb"
)

func TestBrowserShowsALecturerWhatIsCompared(t *testing.T) {
	s := newServer(t)
	watched(t, s, `{"problem": "beale", "machine": "cs"}`)
	watched(t, s, `{"problem": "rosenbrock", "machine": "nelder-mead"}`)
	p := served(t, s, "#run=2&at=4")
	p.awaitText("#compared", "compares trial_f = 816.8 with worst_f = 93.6")
	p.awaitText("#legend", "centroid")
	p.awaitText(`#machine [value="aa"]`, "aa: Search and poll")
	p.awaitText(`#problem [value="S205"]`, "Beale")

	// Close around the best vertex, the trial point is out of sight, and an arrow on the border stands for it.
	p.click("#zoom-in")
	p.click("#zoom-in")
	p.settle()
	p.await(`$("#search").getContext("2d").getImageData(62, 8, 10, 10).data.some((red, i, data) => i %% 4 === 0 && red > 200 && data[i + 2] < 60)`)

	const fetched = `(link => (link.addEventListener("click", (event) => event.preventDefault()), link.click(), link.href))($('[download="%s"]'))`
	p.await(`decodeURIComponent(`+fetched+`).match(/^data:image.svg.*<svg.*font-weight.*>beats_worst</s)`, "chart.svg")
	p.await(fetched+`.match(/^data:image.png;base64,.{9000}/)`, "search.png")

	p.click("#delete")
	p.await(`$("#watch").dataset.run === "1" && $("#runs").length === 1 && $("#delete").disabled`)
	refusalOf(t, call(s, http.MethodGet, "/api/runs/2", ""), http.StatusNotFound)
}

func TestBrowserDrawsTheMeritAsItsWeightGrows(t *testing.T) {
	s := newServer(t)
	_, path := watched(t, s, `{"problem": "S227", "machine": "penbar"}`)
	for _, p := range []tab{served(t, s, ""), fromDisk(t, call(s, http.MethodGet, path+"/report", "").Body.Bytes())} {
		p.press(kb.Home + "n")
		p.awaitText("#search-note", "merit at weight 1")
		p.press("nnnnnnnnnnnn")
		p.awaitText("#search-note", "merit at weight 2")
		p.click("#merit")
		p.await(`$("#search-note").textContent === ""`)
	}
}
