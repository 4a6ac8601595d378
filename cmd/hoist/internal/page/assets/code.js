
// codeView shows the source, the IR and the assembly side by side.
function codeView() {
  const subject = state.subject, total = subject.focus?.cycles;
  const notesAt = Map.groupBy(subject.notes, n => n.place);
  const hottest = [...subject.lineCycles].sort((a, b) => b[1] - a[1]);
  const [source, ir, assembly] = ['source', 'ir', 'assembly'].map(name => new Listing(name, row => select(row.place, name)));
  const [fileName, irSummary, assemblySummary] = [0, 0, 0].map(() => html('small'));
  const share = cycles => span('share', cycles >= total / 1000 ? percent(cycles / total) : '');
  const functions = functionChooser(() => { drawFunction(); select(state.func.place, 'chooser'); });
  let file, openNotes = [];

  function holds(f, place) { return f.code.some(c => c.place === place); }

  function drawSource() {
    fileName.textContent = file.name;
    const top = hottest[0]?.[1];
    source.set(file.lines.map((text, i) => {
      const place = placeAt(file, i + 1), cycles = subject.lineCycles.get(place) ?? 0, count = notesAt.get(place)?.length;
      return {
        place, heat: cycles && Math.min(1, Math.sqrt(cycles / top)), title: cycles ? `${grouped(cycles)} cycles` : undefined,
        cells: [share(cycles), html('span', { class: count ? 'gutter noted' : 'gutter' }, i + 1), coloured(text, syntax.c)],
      };
    }));
    drawNotes();
  }

  function drawNotes() {
    for (const node of openNotes) node.remove();
    openNotes = [];
    for (const row of source.rows) {
      const wanted = n => ({ all: true, missed: n.missed, chosen: row.place === state.place })[state.notes];
      const notes = notesAt.get(row.place)?.filter(wanted);
      if (notes?.length) {
        openNotes.push(noteList(notes));
        row.node.after(openNotes.at(-1));
      }
    }
  }

  function drawFunction() {
    const f = state.func, step = f.steps[f.optimized], top = peak(f.code, c => c.cycles);
    functions.lastChild.selectedIndex = subject.functions.indexOf(f);
    irSummary.textContent = `${grouped(f.steps[0].counts[0])} → ${grouped(step.counts[0])} operations`;
    ir.set(linesOf(step).map(i => ({ place: f.places[i], cells: [gutter(f.places[i]), irText(f.texts[i])] })));
    const instructions = f.code.filter(c => !/^\.|:$/.test(c.text)).length;
    assemblySummary.textContent = f.code.length ? `${subject.measured ? 'cycles of ' : ''}${grouped(instructions)} instructions, frame ${grouped(f.frame)}` : 'none: inlined or unused';
    assembly.set(f.code.map(c => ({
      place: c.place, heat: c.cycles && 0.8 * c.cycles / top, title: c.runs ? `${grouped(c.runs)} runs, ${grouped(c.cycles)} cycles` : undefined,
      cells: [subject.measured && span('share', c.cycles ? short(c.cycles) : ''), gutter(c.place),
        coloured(c.text.endsWith(':') ? c.text : `  ${c.text.replace(/^(\S+)\t/, (_, name) => `${name.padEnd(6)} `)}`, syntax.assembly)],
    })));
  }

  // select links the panes at a source line. The pane that it came from stays still.
  function select(place, from) {
    state.place = place ?? 0;
    if (place && (!from || from === 'source') && !holds(state.func, place)) {
      const holder = most(subject.functions.filter(f => holds(f, place)), f => f.cycles);
      if (holder) { state.func = holder; drawFunction(); }
    }
    const wanted = place ? fileOf(place) : file ?? subject.files[0];
    if (wanted !== file) { file = wanted; drawSource(); } else if (state.notes === 'chosen') drawNotes();
    for (const pane of [source, ir, assembly]) pane.link(state.place, pane.name !== from);
  }

  const modes = { all: 'all', missed: 'missed chances', chosen: 'at the chosen line' }, modeKeys = Object.keys(modes);
  const chips = hottest.slice(0, 5).map(([place, cycles]) => html('button', { onclick: () => select(place) }, `${placeName(place)} `, html('b', null, percent(cycles / total))));
  let turn = 0;
  state.keys = { h: () => hottest.length && select(hottest[++turn % Math.min(hottest.length, 10)][0]) };
  state.onShown = () => {
    drawFunction();
    select(state.place || (hottest.find(([place]) => holds(state.func, place))?.[0] ?? state.func.place), state.place === state.func.place ? 'chooser' : '');
  };
  return [
    html('div', { class: 'tools' }, functions,
      chooser('Remarks', Object.values(modes), modeKeys.indexOf(state.notes), i => { state.notes = modeKeys[i]; drawNotes(); }),
      chips.length > 0 && html('div', { class: 'chips' }, 'Hot lines', chips)),
    html('div', { class: 'panes' }, card('Source', fileName, source.node), card('IR', irSummary, ir.node), card('Assembly', assemblySummary, assembly.node)),
  ];
}
