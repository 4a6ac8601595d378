package tests

import (
	"context"
	"os"
	"path/filepath"
	"testing"

	"github.com/hoistcc/hoist/tests/internal/browser"
)

// markup would add an element to a page that did not keep it as text.
const markup = `<i class=injected>&amp;`

const pageSource = `/* </script>` + markup + `<!-- */
int grid[24][40];
void fill(int k)
{
    for (int y = 0; y < 24; y++)
        for (int x = 0; x < 40; x++)
            grid[y][x] += x < 10 ? k : y * y * y * 7;
}
int main(int argc, char **argv)
{
    void (*volatile call)(int) = fill;
    for (int i = 0; i < 20; i++)
        call(argc);
    return grid[0][0] != 20;
}
`

// A visit uses a page as a person would.
type visit struct {
	*testing.T
	*browser.Browser
}

func (v visit) must(err error) {
	v.Helper()
	if err != nil {
		v.Fatal(err)
	}
}

func (v visit) value(expression string) string {
	v.Helper()
	got, err := v.Evaluate("(($, all) => " + expression + ")(s => document.querySelector(s), s => [...document.querySelectorAll(s)])")
	v.must(err)
	return got
}

func (v visit) want(expression, want string) {
	v.Helper()
	if got := v.value(expression); got != want {
		v.Errorf("%s is %q, want %q", expression, got, want)
	}
}

// changes checks that pressing a key changes the value of an expression.
func (v visit) changes(key, expression string) {
	v.Helper()
	before := v.value(expression)
	v.must(v.Press(key))
	if v.value(expression) == before {
		v.Errorf("%s leaves %s at %q", key, expression, before)
	}
}

func TestPages(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	source := filepath.Join(dir, markup+".c")
	if err := os.WriteFile(source, []byte(pageSource), 0o666); err != nil {
		t.Fatal(err)
	}
	compared, explained := filepath.Join(dir, "compare.html"), filepath.Join(dir, "explain.html")
	run(t, hoist, "compare", "--target=thumb", "--levels=0,2", "--peer=gcc", "--html="+compared, source)
	run(t, hoist, "explain", "--target=mips", "--levels=0", "--ablate=false", "--html="+explained, source)

	ctx, cancel := context.WithTimeout(t.Context(), hangLimit)
	defer cancel()
	b, err := browser.Start(ctx, filepath.Join(dir, "profile"))
	if err != nil {
		t.Fatal(err)
	}
	v := visit{t, b}
	defer func() { v.must(b.Close()) }()

	v.must(v.Open(compared))
	v.want(`$('[role=tab][aria-selected=true]').textContent`, "Overview")
	v.want(`all('.plot .point').length`, "4")
	v.want(`all('td.mono').some(cell => cell.textContent == 'split')`, "true")
	v.changes("t", `getComputedStyle(document.body).backgroundColor`)
	v.changes("Tab", `document.activeElement.id`)
	v.must(v.Press("ArrowRight"))
	v.want(`document.activeElement.textContent`, "Functions")
	v.want(`[3, 4].map(i => [...$('tbody').rows].map(r => +r.cells[i].textContent.replaceAll(',', '')).reduce((sum, n, row, rows) =>
		row + 1 < rows.length ? sum + n : sum == n))`, "true,true")
	v.must(v.Click("td .link"))
	v.useCode(source)

	v.must(v.Open(explained))
	v.want(`all('.source .note').length > 3`, "true")
	v.useCode(source)

	for _, problem := range b.Problems {
		t.Error(problem)
	}
	v.value(`console.error('seen')`)
	if len(b.Problems) == 0 {
		t.Error("the console is not being watched")
	}
}

// useCode starts in the view of the code, and goes through those that follow.
func (v visit) useCode(source string) {
	v.Helper()
	v.want(`$('[role=tab][aria-selected=true]').textContent`, "Code")
	v.want(`$('h1 .mono').textContent`, source)
	v.want(`$('#source-0').lastChild.textContent`, "/* </script>"+markup+"<!-- */")
	v.want(`all('.injected').length`, "0")
	// The listed instructions of each function take the cycles that were measured without a listing.
	v.want(`state.subject.functions.map(f => f.cycles == state.subject.focus.functions.find(g => g.name == f.name).cycles)`, "true,true")

	v.must(v.Click("#source-6"))
	v.want(`[...new Set(all('.linked .gutter').map(g => g.textContent))]`, "7")
	v.want(`['source', 'ir', 'assembly'].map(pane => all('.' + pane + ' .linked').length > 0)`, "true,true,true")
	v.want(`$('.chips button').textContent.startsWith('line 7')`, "true")
	v.must(v.Press("ArrowUp"))
	v.want(`[...new Set(all('.linked .gutter').map(g => g.textContent))]`, "6")

	v.must(v.Press("4"))
	v.want(`[all('.added').length, all('.removed').length, all('.node').length, all('.edge.back').length].map(n => n > 0)`, "true,true,true,true")
	v.changes("n", `$('.changes').textContent`)
	v.want(`state.func.steps.every(() => {
		state.keys.n();
		const step = state.func.steps[all('.steps .row').indexOf($('.steps [aria-selected]'))];
		return all('.changes .row:not(.removed)').length == linesOf(step).length && all('.node').length == step.blocks.length;
	})`, "true")

	v.must(v.Press("5"))
	v.want(`[...new Set(all('.gallery h2 .tag').map(tag => tag.textContent))]`, "split,ach")
	v.want(`all('.gallery .card')[0].querySelectorAll('.part').length`, "2")
}
