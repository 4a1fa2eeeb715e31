package workbench

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io/fs"
	"net/http"
	"sync"
)

const htmlType = "text/html; charset=utf-8"

//go:embed web
var web embed.FS

var pageTemplate = sync.OnceValues(func() (*template.Template, error) {
	return template.ParseFS(web, "web/page.html", "web/setup.html")
})

// page is the served page or a report. Either is one file, which loads nothing.
type page struct {
	Served         bool
	Title, Summary string
	Recording      template.HTMLAttr // of a report

	Policy string
	Style  template.CSS
	Script template.JS
}

func (p page) render() ([]byte, error) {
	entry := "report.js"
	routes := "'none'"
	if p.Served {
		entry = "serve.js"
		routes = "'self'"
	}
	script, err := link(entry)
	if err != nil {
		return nil, err
	}
	style, err := styleSheet()
	if err != nil {
		return nil, err
	}
	p.Style = template.CSS(style)
	p.Script = template.JS(script)
	// Only this very script and style sheet may run, and no string can be made into markup.
	p.Policy = fmt.Sprintf("default-src 'none'; script-src %s; style-src %s; img-src data:; connect-src %s; "+
		"base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'", hashOf(script), hashOf(style), routes)
	layout, err := pageTemplate()
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	err = layout.Execute(&text, p)
	return text.Bytes(), err
}

func hashOf(text string) string {
	sum := sha256.Sum256([]byte(text))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

// styleSheet joins the sheets in the order of their names.
func styleSheet() (string, error) {
	names, err := fs.Glob(web, "web/style/*.css")
	if err != nil {
		return "", err
	}
	var joined []byte
	for _, name := range names {
		sheet, err := web.ReadFile(name)
		if err != nil {
			return "", err
		}
		joined = append(joined, sheet...)
	}
	return string(joined), nil
}

var servedPage = sync.OnceValues(page{Served: true, Title: "fsmrun", Summary: "This is the workbench of fsmrun."}.render)

func servePage(w http.ResponseWriter, _ *http.Request) error {
	text, err := servedPage()
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", htmlType)
	_, _ = w.Write(text) // a client that has gone cannot be told
	return nil
}
