// Package page writes a report as one HTML page that needs no network.
package page

import (
	"embed"
	"html/template"
	"io"

	"github.com/hoistcc/hoist/cmd/hoist/internal/compare"
)

// A Kind says which command made the page, and so which view it opens with.
type Kind string

// The kinds.
const (
	Comparison  Kind = "compare"
	Explanation Kind = "explain"
)

//go:embed assets
var assets embed.FS

// scripts are joined in this order, and share one scope.
var scripts = []string{"common", "plots", "overview", "functions", "listing", "code", "graph", "passes", "spaces", "main"}

// Write writes the page. The user's text reaches it only as JSON and through
// the template's escaping, and the scripts put it only into text nodes.
func Write(w io.Writer, kind Kind, subjects []*compare.Subject) error {
	layout, err := template.ParseFS(assets, "assets/page.html")
	if err != nil {
		return err
	}
	style, err := assets.ReadFile("assets/page.css")
	if err != nil {
		return err
	}
	var script []byte
	for _, name := range scripts {
		text, err := assets.ReadFile("assets/" + name + ".js")
		if err != nil {
			return err
		}
		script = append(script, text...)
	}
	return layout.Execute(w, struct {
		Data   data
		Style  template.CSS
		Script template.JS
	}{newData(kind, subjects), template.CSS(style), template.JS(script)})
}
