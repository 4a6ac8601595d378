
// In each pattern the groups are, in order: a comment, a string, a word that stands out, a number and a label.
const syntax = {
  c: /(\/\/.*|\/\*.*?(?:\*\/|$)|^\s*\*(?:\s.*|\/|$))|("(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*')|(^\s*#\s*\w+|\b(?:auto|break|case|char|const|continue|default|do|double|else|enum|extern|float|for|goto|if|inline|int|long|register|restrict|return|short|signed|sizeof|static|struct|switch|typedef|union|unsigned|void|volatile|while)\b)|(\b\d[\w.]*)/g,
  ir: /(\0)|(@[\w.]+)|((?<=^ +|= )[a-z][\w.]*)|((?<![\w%$])-?\d[\w.]*)|(\bb\d+\b)/g,
  assembly: /(\0)|(\0)|((?<=^ +)[\w.]+)|([#$]-?\d\w*|(?<![\w.$])-?\d\w*)|(\.L\w+|^\S+:$)/g,
};

function coloured(text, pattern) {
  const kinds = ['t-note', 't-text', 't-word', 't-number', 't-label'], parts = [];
  let end = 0;
  for (const match of text.length > 400 ? [] : text.matchAll(pattern)) {
    parts.push(text.slice(end, match.index), span(kinds[match.slice(1).findIndex(Boolean)], match[0]));
    end = match.index + match[0].length;
  }
  return html('span', null, parts, text.slice(end));
}

const irText = text => coloured(text.endsWith(':') ? text : `  ${text}`, syntax.ir);
const gutter = place => span('gutter', place ? lineOf(place) : '');

const chunkRows = 100;

// A Listing is a list of rows of which one is chosen, by the mouse or the arrow keys.
// A row has cells, and may have a place, a kind, a heat from 0 to 1 and a title.
class Listing {
  constructor(name, onChoose) {
    Object.assign(this, { name, onChoose, rows: [], at: -1, linked: [] });
    this.node = html('div', { class: `listing ${name}`, tabindex: 0, role: 'listbox', 'aria-label': name, onkeydown: e => this.press(e), onclick: e => this.click(e) });
  }

  set(rows) {
    Object.assign(this, { rows, at: -1, linked: [] });
    rows.forEach((row, i) => {
      row.node = html('div', { class: `row ${row.kind ?? ''}`, id: `${this.name}-${i}`, role: 'option', title: row.title, style: row.heat ? `--hot:${row.heat}` : undefined }, row.cells);
    });
    // The browser lays out only the chunks that are in sight.
    const chunks = [...Map.groupBy(rows, (_, i) => Math.floor(i / chunkRows)).values()];
    replace(this.node, html('div', { class: 'rows' }, chunks.map(chunk =>
      html('div', { class: chunks.length > 4 && 'chunk', style: `--rows:${chunk.length}` }, chunk.map(row => row.node)))));
  }

  click(event) {
    const node = event.target.closest('.row');
    if (node) this.choose(this.rows.findIndex(row => row.node === node));
  }

  press(event) {
    const move = { ArrowDown: 1, ArrowUp: -1, PageDown: 20, PageUp: -20, Home: -Infinity, End: Infinity }[event.key];
    if (!move || !this.rows.length) return;
    event.preventDefault();
    this.choose(Math.max(0, Math.min(this.rows.length - 1, this.at + move)));
    this.rows[this.at].node.scrollIntoView({ block: 'nearest' });
  }

  choose(i) {
    this.mark(i);
    this.onChoose(this.rows[i], i);
  }

  mark(i) {
    this.rows[this.at]?.node.removeAttribute('aria-selected');
    this.at = i;
    this.rows[i].node.setAttribute('aria-selected', 'true');
    this.node.setAttribute('aria-activedescendant', this.rows[i].node.id);
  }

  // reveal scrolls a row to the upper third, unless it is in sight.
  reveal(i) {
    const row = this.rows[i].node, height = this.node.clientHeight;
    // The chunks around the row take their true size first, or it would move once they do.
    for (const chunk of [row.parentNode.previousSibling, row.parentNode]) chunk?.classList.remove('chunk');
    const top = row.getBoundingClientRect().top - this.node.getBoundingClientRect().top;
    if (top < 0 || top > 0.8 * height) this.node.scrollTop += top - height / 3;
  }

  // link lights the rows of a source line. With follow, it also goes to the hottest of them.
  link(place, follow) {
    for (const row of this.linked) row.node.classList.remove('linked');
    this.linked = place ? this.rows.filter(row => row.place === place) : [];
    for (const row of this.linked) row.node.classList.add('linked');
    if (follow && this.linked.length) {
      this.mark(this.rows.indexOf(most(this.linked, row => row.heat ?? 0)));
      this.reveal(this.at);
    }
  }
}
