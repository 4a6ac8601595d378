
function functionsView() {
  const subject = state.subject, builds = subject.results.filter(r => r.functions), names = builds.map(buildName);
  const chosen = [0, Math.max(0, builds.indexOf(subject.focus))];
  const holder = html('div');
  const draw = () => replace(holder, changeCard(builds[chosen[0]], builds[chosen[1]]));
  draw();
  return [
    html('div', { class: 'tools' }, ['From', 'to'].map((label, side) => chooser(label, names, chosen[side], i => { chosen[side] = i; draw(); }))),
    holder,
    subject.states.length > 0 && stateCard(subject),
  ];
}

// costsOf maps the name of each function of a build to its cycles, bytes and frame.
function costsOf(build) {
  const costs = new Map((build.definitions ?? []).map(d => [d.name, { cycles: 0, bytes: d.code_bytes, frame: d.frame_bytes, own: true }]));
  for (const f of build.functions) {
    if (!costs.has(f.name)) costs.set(f.name, { cycles: 0 });
    costs.get(f.name).cycles += f.cycles;
  }
  return costs;
}

function functionLink(name) {
  const f = state.subject.functions.find(f => f.name === name);
  return f ? html('button', { class: 'link', onclick: () => { state.func = f; state.place = f.place; show('code'); } }, name) : name;
}

function changeCard(from, to) {
  const before = costsOf(from), after = costsOf(to), none = { cycles: 0 };
  const all = [...new Set([...before.keys(), ...after.keys()])].map(name => ({ name, a: before.get(name) ?? none, b: after.get(name) ?? none }));
  const minor = ({ a, b }) => !a.own && !b.own && a.cycles < from.cycles / 1000 && b.cycles < to.cycles / 1000;
  const rest = all.filter(minor), rows = all.filter(row => !minor(row));
  rows.sort((p, q) => Math.abs(q.b.cycles - q.a.cycles) - Math.abs(p.b.cycles - p.a.cycles) || q.b.cycles - p.b.cycles);
  if (rest.length) rows.push({ name: `${rest.length} more`, a: { cycles: sum(rest, r => r.a.cycles) }, b: { cycles: sum(rest, r => r.b.cycles) } });
  const top = peak(rows, r => Math.max(r.a.cycles, r.b.cycles));
  const figure = n => (n === undefined ? '–' : grouped(n));
  const pair = (a, b) => (a !== undefined || b !== undefined) && [span('soft', `${figure(a)} → `), figure(b)];
  const kind = ({ a, b }) => (!a.own && !b.own ? tag('library') : !b.own ? tag('inlined or removed', 'accent') : !a.own && tag('new', 'accent'));
  const legend = span('legend', span('', dot('var(--soft)'), buildName(from)), span('', dot('var(--accent)'), buildName(to)));
  return card('Each function’s own cycles, the most changed first', legend, table(
    [['Function', 'mono'], [''], ['', 'wide'], [buildName(from), 'num'], [buildName(to), 'num'], ['Change', 'num'], ['Code bytes', 'num'], ['Frame bytes', 'num']],
    [...rows.map(row => {
      const { name, a, b } = row;
      return [functionLink(name), kind(row), [bar(a.cycles / top, 'var(--soft)'), bar(b.cycles / top, 'var(--accent)')],
        grouped(a.cycles), grouped(b.cycles), change(b.cycles - a.cycles), pair(a.bytes, b.bytes), pair(a.frame, b.frame)];
    }),
    ['Total', '', '', grouped(from.cycles), grouped(to.cycles), change(to.cycles - from.cycles), pair(from.code_bytes, to.code_bytes), ''].map(cell => html('b', null, cell))]));
}

function stateCard({ states, level }) {
  return card(`ARM or Thumb at -O${level}`, 'the faster state where it saves 0.5% of the program’s cycles, and the smaller one elsewhere', table(
    [['Function', 'mono'], ['Better'], ['ARM cycles', 'num'], ['Thumb cycles', 'num'], ['ARM bytes', 'num'], ['Thumb bytes', 'num']],
    states.map(s => [functionLink(s.function), s.better === 'arm' ? tag('ARM', 'good') : tag('Thumb', 'accent'),
      ...[s.arm_cycles, s.thumb_cycles, s.arm_bytes, s.thumb_bytes].map(grouped)])));
}
