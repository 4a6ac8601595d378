
const views = [
  { name: 'overview', title: 'Overview', draw: overviewView, suits: s => s.results.length },
  { name: 'functions', title: 'Functions', draw: functionsView, suits: s => s.results.some(r => r.functions) },
  { name: 'code', title: 'Code', draw: codeView, suits: s => s.functions.length && s.files.length, keys: [['↑↓', 'line'], ['h', 'next hot line']] },
  { name: 'passes', title: 'Passes', draw: passesView, suits: s => s.functions.length, keys: [['n', 'next pass'], ['p', 'previous pass']] },
  { name: 'nests', title: 'Loop nests', draw: spacesView, suits: s => s.spaces.length },
];
const byID = id => document.getElementById(id);
const available = () => views.filter(v => v.suits(state.subject));

function show(name) {
  const list = available(), view = list.find(v => v.name === name) ?? list[0];
  if (!view) return replace(byID('view'), 'The program has no functions.');
  const lostFocus = byID('view').contains(document.activeElement);
  Object.assign(state, { view: view.name, keys: {}, onShown: null });
  for (const tab of byID('tabs').children) {
    const current = tab.id === `tab-${view.name}`;
    tab.setAttribute('aria-selected', current);
    tab.tabIndex = current ? 0 : -1;
  }
  byID('view').setAttribute('aria-labelledby', `tab-${view.name}`);
  replace(byID('view'), view.draw());
  byID('view').scrollTop = 0;
  replace(byID('keys'), [...view.keys ?? [], [`1–${list.length}`, 'view'], ['t', 'theme']].map(([key, what]) => [html('kbd', null, key), what]));
  state.onShown?.();
  if (lostFocus) byID(`tab-${view.name}`).focus();
  history.replaceState(null, '', `#${view.name}`);
}

function choose(subject) {
  Object.assign(state, { subject, place: 0, func: most(subject.functions, f => f.cycles || f.code.length / 1e9) });
  const chosen = byID('title').querySelector('select');
  if (chosen) chosen.selectedIndex = data.subjects.indexOf(subject);
  byID('model').textContent = subject.results.length ? `Instructions are counted exactly. Cycles are a model: ${subject.model}.` : 'The program was not run, so there are no cycles.';
  replace(byID('tabs'), available().map(v => html('button', { id: `tab-${v.name}`, role: 'tab', onclick: () => show(v.name) }, v.title)));
  show(state.view);
}

function switchTheme() {
  const style = document.documentElement.style;
  const dark = style.colorScheme ? style.colorScheme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  style.colorScheme = dark ? 'light' : 'dark';
}

function start() {
  const first = data.subjects[0];
  data.subjects.forEach(prepare);
  replace(byID('title'), data.subjects.length === 1 ? [span('mono', first.program), tag(first.target)]
    : chooser('Program', data.subjects.map(s => `${s.program} on ${s.target}`), 0, i => choose(data.subjects[i])), tag(`code at -O${first.level}`));
  byID('theme').addEventListener('click', switchTheme);
  byID('tabs').addEventListener('keydown', event => {
    const list = available(), by = { ArrowLeft: list.length - 1, ArrowRight: 1 }[event.key];
    if (!by) return;
    show(list[(list.findIndex(v => v.name === state.view) + by) % list.length].name);
    byID(`tab-${state.view}`).focus();
  });
  addEventListener('keydown', event => {
    if (event.ctrlKey || event.metaKey || event.altKey || event.target instanceof HTMLSelectElement) return;
    const view = available()[event.key - 1];
    if (view) show(view.name);
    else ({ t: switchTheme, ...state.keys })[event.key]?.();
  });
  addEventListener('hashchange', () => show(location.hash.slice(1)));
  state.view = location.hash.slice(1) || (data.kind === 'explain' ? 'code' : 'overview');
  choose(first);
}

start();
