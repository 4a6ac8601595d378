
function overviewView() {
  const subject = state.subject, series = seriesOf(subject);
  const legend = span('legend', series.map(s => span('', dot(s.tone), s.name)));
  return [
    subject.diagnosis && html('div', { class: 'card alert mono', role: 'alert' }, subject.diagnosis.join('\n')),
    headlines(subject, series),
    html('div', { class: 'pair' }, card('Cycles against size', legend, scatterPlot(series)), buildCard(series)),
    subject.ablations.length > 0 && gainCard(subject),
    data.subjects.length > 1 && subjectCard(),
  ];
}

function headlines(subject, series) {
  const sound = series.flatMap(s => s.results).filter(r => r.agrees), first = sound[0];
  if (!first) return null;
  const stat = (title, value, detail) => html('div', { class: 'card stat' }, span('', title), html('b', null, value), span('', detail));
  const name = r => buildName(r) + (sound.some(o => o.target !== r.target) ? `, ${r.target}` : '');
  const fastest = sound.find(r => r.fastest) ?? first, smallest = sound.find(r => r.smallest) ?? first;
  const [own, peer] = [true, false].map(ours => most(sound.filter(r => r.compiler.startsWith('hoist') === ours), r => -r.cycles));
  const pass = subject.ablations.find(a => a.cycles_saved > 0);
  const ratio = (a, b) => (a.cycles / b.cycles).toFixed(2);
  return html('div', { class: 'stats' },
    stat('Fastest', name(fastest), `${grouped(fastest.cycles)} cycles` + (fastest === first ? '' : `, ${ratio(first, fastest)}× the speed of -O${first.level}`)),
    stat('Smallest', name(smallest), `${grouped(smallest.code_bytes)} bytes` + (smallest === fastest ? '' : `, for ${ratio(smallest, fastest)}× the fewest cycles`)),
    own && peer && stat('Speed against the best peer', `${ratio(peer, own)}×`, `${name(own)} against ${name(peer)}`),
    pass && stat(`Most valuable pass at -O${subject.level}`, pass.pass, `${percent(pass.cycles_saved / subject.focus.cycles)} more cycles without it`));
}

function buildCard(series) {
  const all = series.flatMap(s => s.results), first = all.find(r => r.agrees), slowest = peak(all, r => r.cycles);
  const targets = new Set(all.map(r => r.target)), native = all.some(r => r.native_seconds);
  const marks = r => [r.fastest && tag('fastest', 'good'), r.smallest && tag('smallest', 'accent'), !r.agrees && tag(r.verdict, 'bad'), r.too_slow && tag('slower than the baseline', 'bad')];
  return card('Builds', all.every(r => r.agrees) ? 'all give the same output' : 'not all agree', table(
    [['Build'], ['Cycles', 'num'], ['', 'wide'], ['Speed-up', 'num'], ['Bytes', 'num'], [native ? 'Native ms' : '', 'num'], ['']],
    series.flatMap(s => s.results.map(r => [
      [dot(s.tone), buildName(r), targets.size > 1 && span('soft', ` ${r.target}`)],
      r.failure ? '–' : grouped(r.cycles), !r.failure && bar(r.cycles / slowest, s.tone), r.failure ? '–' : `${(first.cycles / r.cycles).toFixed(2)}×`,
      grouped(r.code_bytes), r.native_seconds && (1000 * r.native_seconds).toFixed(2), marks(r),
    ]))));
}

function gainCard({ ablations, focus, level }) {
  const matters = a => a.cycles_saved || a.bytes_saved || !a.agrees;
  const shown = ablations.filter(matters), idle = ablations.filter(a => !matters(a));
  const cycleBar = gainBars(shown.map(a => a.cycles_saved)), byteBar = gainBars(shown.map(a => a.bytes_saved));
  const saving = n => signed(n).replace('+', '');
  return card(`What each pass gains at -O${level}`, 'against a build with -fno-PASS; passes help each other, so the rows do not add up',
    table([['Pass', 'mono'], ['Cycles saved', 'num'], ['Without it', 'num soft'], ['', 'wide'], ['Bytes saved', 'num'], ['', 'narrow'], ['What it does', 'summary']],
      shown.map(a => [a.pass, saving(a.cycles_saved), signed(a.cycles_saved / focus.cycles, percent), cycleBar(a.cycles_saved), saving(a.bytes_saved), byteBar(a.bytes_saved),
        a.agrees ? data.passes[a.pass] : tag(`without it: ${a.failure ?? 'behaves differently'}`, 'bad')])),
    idle.length > 0 && html('p', null, `No effect here: ${idle.map(a => a.pass).join(', ')}.`));
}

function subjectCard() {
  const rows = data.subjects.map(s => {
    const sound = s.results.filter(r => r.agrees), fastest = most(sound, r => -r.cycles), smallest = most(sound, r => -r.code_bytes);
    return [html('button', { class: 'link', onclick: () => choose(s) }, s.program), s.target,
      fastest && buildName(fastest), fastest && grouped(fastest.cycles), smallest && buildName(smallest), smallest && grouped(smallest.code_bytes),
      sound.length < s.results.length && tag('not all agree', 'bad')];
  });
  return card('All programs and targets', '', table([['Program'], ['Target'], ['Fastest'], ['Cycles', 'num'], ['Smallest'], ['Bytes', 'num'], ['']], rows));
}
