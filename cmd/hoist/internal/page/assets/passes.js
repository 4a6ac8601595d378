
// difference merges two lists, in each of which no number repeats, into rows [number, '' | 'added' | 'removed'].
function difference(before, after) {
  // The lines that stay are a longest run of old positions that rises.
  const position = new Map(before.map((line, i) => [line, i])), tails = [];
  after.forEach((line, j) => {
    const i = position.get(line);
    if (i === undefined) return;
    let low = 0, high = tails.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (tails[middle].i < i) low = middle + 1; else high = middle;
    }
    tails[low] = { i, j, previous: tails[low - 1] };
  });
  const kept = [{ i: before.length, j: after.length }];
  for (let k = tails.at(-1); k; k = k.previous) kept.push(k);
  const rows = [];
  let i = 0, j = 0;
  for (const k of kept.reverse()) {
    while (i < k.i) rows.push([before[i++], 'removed']);
    while (j < k.j) rows.push([after[j++], 'added']);
    if (j < after.length) rows.push([after[j], '']);
    i++, j++;
  }
  return rows;
}

const countNames = ['operations', 'loads', 'stores', 'branches', 'mul and div', 'calls'];
const stepName = step => step.pass || 'front end';

function stepSummary({ pass }) {
  return data.passes[pass] ?? { '': 'the function as it was written', legalize: 'rewrites calls and wide values for the machine' }[pass] ?? 'runs at every level';
}

// passesView steps through what the passes did to one function.
function passesView() {
  const steps = new Listing('steps', (_, i) => drawStep(i)), diff = new Listing('changes', row => light(row.label));
  const heading = html('h2'), notes = html('div', { class: 'notes' }), counts = html('div', { class: 'chips' }), graph = html('div', { class: 'graph', tabindex: 0 });
  const move = by => {
    if (!steps.rows[steps.at + by]) return;
    steps.choose(steps.at + by);
    steps.reveal(steps.at);
  };
  const [back, forward] = [['← Previous', -1], ['Next →', 1]].map(([text, by]) => html('button', { onclick: () => move(by) }, text));

  function light(label) {
    graph.querySelector('.linked')?.classList.remove('linked');
    if (!label?.node) return;
    label.node.classList.add('linked');
    const box = label.node.getBoundingClientRect(), frame = graph.getBoundingClientRect();
    if (box.top < frame.top || box.bottom > frame.bottom) graph.scrollTop += box.top - frame.top - frame.height / 3;
    if (box.left < frame.left || box.right > frame.right) graph.scrollLeft += box.left - frame.left - frame.width / 2;
  }

  function drawStep(n) {
    const f = state.func, step = f.steps[n], before = f.steps[Math.max(n - 1, 0)], labels = [];
    replace(heading, stepName(step), html('small', null, stepSummary(step)));
    replace(notes, [...noteList(step.notes?.filter(note => note.pass === step.pass) ?? [], true).children]);
    notes.style.display = notes.children.length ? '' : 'none';
    replace(counts, countNames.map((name, i) => span('tag', `${name} ${grouped(step.counts[i])} `, step.counts[i] !== before.counts[i] && change(step.counts[i] - before.counts[i]))));
    diff.set(difference(linesOf(before), linesOf(step)).map(([line, kind], row) => {
      const text = f.texts[line];
      if (text.endsWith(':') && kind !== 'removed') labels.push({ name: text.slice(0, -1), row });
      if (kind && labels.length) labels.at(-1).changed = true;
      return { kind, label: labels.at(-1), cells: [gutter(f.places[line]), span('sign', { added: '+', removed: '−' }[kind]), irText(text)] };
    }));
    replace(graph, flowGraph(step.blocks, labels, label => { diff.choose(label.row); diff.reveal(label.row); }));
    const first = Math.max(0, diff.rows.findIndex(row => row.kind));
    diff.choose(first);
    diff.reveal(first);
  }

  function drawFunction() {
    const all = state.func.steps;
    steps.set(all.map((step, i) => ({
      title: stepSummary(step),
      cells: [stepName(step), span('aside', i ? change(step.counts[0] - all[i - 1].counts[0]) : grouped(step.counts[0]))],
    })));
    steps.choose(Math.min(1, all.length - 1));
  }

  state.keys = { n: () => move(1), p: () => move(-1) };
  state.onShown = drawFunction;
  return [
    html('div', { class: 'tools' }, functionChooser(drawFunction), back, forward, counts),
    html('div', { class: 'panes stepping' }, card('Passes', 'and operations', steps.node),
      html('section', { class: 'card' }, heading, notes, diff.node),
      card('Flow graph', 'estimated runs for each call; changed blocks are ringed', graph)),
  ];
}
