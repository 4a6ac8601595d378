'use strict';

const data = JSON.parse(document.getElementById('data').textContent);

// What the views share: the subject, and the function and source line that were chosen last.
// A view may set keys to its own shortcuts, and onShown to what needs its layout.
const state = { subject: null, view: '', func: null, place: 0, notes: data.kind === 'explain' ? 'all' : 'chosen' };

// Children that are strings become text nodes, so the user's text is never markup.
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (name.startsWith('on')) node.addEventListener(name.slice(2), value);
    else if (value !== undefined && value !== false) node.setAttribute(name, value);
  }
  for (const child of children) {
    if (Array.isArray(child)) fill(node, null, child);
    else if (child || child === 0) node.append(child);
  }
  return node;
}
const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) => fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);
const span = (kind, ...children) => html('span', { class: kind }, children);
const tag = (text, tone = '') => span(`tag ${tone}`, text);
const replace = (node, ...children) => { node.replaceChildren(); fill(node, null, children); };

function card(title, subtitle, ...children) {
  return html('section', { class: 'card' }, html('h2', null, title, subtitle instanceof Node ? subtitle : html('small', null, subtitle)), children);
}

// A column is [head, class].
function table(columns, rows) {
  return html('div', { class: 'scroll' }, html('table', null,
    html('thead', null, html('tr', null, columns.map(([head, kind]) => html('th', { class: kind, scope: 'col' }, head)))),
    html('tbody', null, rows.map(row => html('tr', null, row.map((cell, i) => html('td', { class: columns[i][1] }, cell)))))));
}

function chooser(label, names, chosen, onChange) {
  const select = html('select', { onchange: () => onChange(select.selectedIndex), name: label }, names.map(name => html('option', null, name)));
  select.selectedIndex = chosen;
  return html('label', null, label, select);
}

const bar = (share, tone) => html('div', { class: 'bar', style: `width:${100 * share}%;--tone:${share ? tone : 'transparent'}` });
const dot = tone => html('span', { class: 'dot', style: `--tone:${tone}` });

const groupedFormat = new Intl.NumberFormat('en-US');
const shortFormat = new Intl.NumberFormat('en-US', { notation: 'compact', maximumSignificantDigits: 3 });
const grouped = n => groupedFormat.format(n);
const short = n => n > 0 && n < 0.01 ? '<0.01' : shortFormat.format(n);
const signed = (n, format = grouped) => (n > 0 ? '+' : n < 0 ? '−' : '') + format(Math.abs(n));
const percent = share => `${(100 * share).toFixed(Math.abs(share) < 0.1 ? 1 : 0)}%`;
const sum = (list, of) => list.reduce((total, x) => total + of(x), 0);
const most = (list, of) => list.reduce((best, x) => (best === undefined || of(x) > of(best) ? x : best), undefined);
const peak = (list, of) => list.reduce((top, x) => Math.max(top, of(x)), 0);
const buildName = r => `${r.compiler} -O${r.level}`;
const change = (n, format) => span(n < 0 ? 'good' : n > 0 ? 'bad' : 'soft', signed(n, format));

// A place is a line × the number of files + a file's index, or 0.
const fileOf = place => state.subject.files[place % state.subject.files.length];
const lineOf = place => Math.floor(place / state.subject.files.length);
const placeAt = (file, line) => line * state.subject.files.length + state.subject.files.indexOf(file);

function placeName(place) {
  if (!place) return 'an unknown line';
  return state.subject.files.length > 1 ? `${fileOf(place).name.split('/').pop()}:${lineOf(place)}` : `line ${lineOf(place)}`;
}

// prepare fills in what the JSON leaves out.
function prepare(subject) {
  for (const list of ['results', 'ablations', 'states', 'files', 'functions', 'notes', 'spaces']) subject[list] ??= [];
  for (const file of subject.files) file.lines ??= [];
  subject.focus = subject.results.find(r => r.compiler === 'hoist' && r.level === subject.level);
  subject.lineCycles = new Map();
  for (const f of subject.functions) {
    f.code = (f.code ?? []).map(([text, place, runs, cycles]) => ({ text, place, runs, cycles }));
    f.cycles = sum(f.code, c => c.cycles);
    f.steps.forEach((step, i) => { step.blocks ??= f.steps[i - 1].blocks; });
    for (const c of f.code) {
      if (c.place && c.cycles) subject.lineCycles.set(c.place, (subject.lineCycles.get(c.place) ?? 0) + c.cycles);
    }
  }
}

// linesOf returns the indices, among its function's texts, of a step's lines.
function linesOf(step) {
  const lines = [];
  for (let i = 0; i < step.runs.length; i += 2) {
    for (let n = 0; n < step.runs[i + 1]; n++) lines.push(step.runs[i] + n);
  }
  return lines;
}

function functionChooser(onChange) {
  const { functions, measured, focus } = state.subject;
  const describe = f => !f.code.length ? `${f.name} (inlined or unused)` : measured ? `${f.name} (${percent(f.cycles / focus.cycles)})` : f.name;
  return chooser('Function', functions.map(describe), functions.indexOf(state.func), i => { state.func = functions[i]; onChange(); });
}

function noteList(notes, withPlace) {
  return html('div', { class: 'notes' }, notes.map(n => html('div', { class: n.missed ? 'note missed' : 'note' },
    html('b', null, n.missed ? `${n.pass} missed` : n.pass), withPlace && span('soft', `${placeName(n.place)}: `), n.text,
    n.times > 1 && span('soft', ` ×${n.times}`), n.advice && html('i', null, `Try: ${n.advice}`))));
}
