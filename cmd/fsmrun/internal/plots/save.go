// Package plots draws charts with gonum/plot.
package plots

import (
	"fmt"
	"image/color"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/fsmrun/fsmrun/cmd/fsmrun/internal/safefile"
)

const (
	width       = 20 * vg.Centimeter
	height      = 12.5 * vg.Centimeter
	margin      = 3 * vg.Millimeter
	dotsPerInch = 144
)

// CheckName refuses a file name whose ending is no format that can be drawn.
func CheckName(path string) error {
	if !slices.Contains([]string{"svg", "png", "pdf"}, format(path)) {
		return fmt.Errorf("%s: a plot's name must end in .svg, .png or .pdf", path)
	}
	return nil
}

func format(path string) string { return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")) }

// New returns an empty chart in the house style, with a title, labelled axes and a faint grid.
func New(title, across, up string) *plot.Plot {
	chart := plot.New()
	chart.Title.Text = title
	chart.X.Label.Text = across
	chart.Y.Label.Text = up
	sans := func(points vg.Length) font.Font {
		return font.Font{Typeface: "Liberation", Variant: "Sans", Size: points}
	}
	chart.Title.TextStyle.Font = sans(13)
	chart.Title.Padding = margin
	chart.Legend.TextStyle.Font = sans(10)
	chart.Legend.Padding = vg.Points(3)
	for _, axis := range []*plot.Axis{&chart.X, &chart.Y} {
		axis.Label.TextStyle.Font = sans(11)
		axis.Tick.Label.Font = sans(10)
		axis.Label.Padding = margin / 2
		axis.Tick.Marker = plot.TickerFunc(evenTicks)
	}
	grid := plotter.NewGrid()
	grid.Horizontal.Color = faint
	grid.Vertical.Color = faint
	chart.Add(grid)
	return chart
}

// Save writes the chart in the format that the file's name ends in.
func Save(chart *plot.Plot, path string) error { return savePage(path, width, height, chart.Draw) }

// savePage writes a white page of that size, on which paint draws within the margins.
func savePage(path string, across, up vg.Length, paint func(draw.Canvas)) error {
	if err := CheckName(path); err != nil {
		return err
	}
	canvas, err := newCanvas(format(path), across, up)
	if err != nil {
		return err
	}
	page := draw.New(canvas)
	page.SetColor(color.White)
	page.Fill(page.Path())
	paint(draw.Crop(page, margin, -2*margin, margin, -margin))
	return safefile.Write(path, func(out io.Writer) error {
		_, err := canvas.WriteTo(out)
		return err
	})
}

func newCanvas(format string, across, up vg.Length) (vg.CanvasWriterTo, error) {
	if format == "png" {
		return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(across, up), vgimg.UseDPI(dotsPerInch))}, nil
	}
	canvas, err := draw.NewFormattedCanvas(across, up, format)
	if format == "pdf" {
		canvas = pdfCanvas{canvas}
	}
	return canvas, err
}
