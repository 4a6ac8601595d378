
const tones = ['accent', 'heat', 'good', 'violet', 'teal', 'warn', 'bad', 'soft'].map(name => `var(--${name})`);

// seriesOf groups the builds whose cycles can be compared with the subject's, by compiler and target.
function seriesOf(subject) {
  const kin = data.subjects.filter(s => s.program === subject.program && s.model === subject.model);
  const groups = Map.groupBy(kin.flatMap(s => s.results), r => (kin.length > 1 ? `${r.compiler}, ${r.target}` : r.compiler));
  return [...groups].map(([name, results], i) => ({ name, results, tone: tones[i % tones.length] }));
}

function linearTicks(top) {
  const unit = 10 ** Math.floor(Math.log10(top / 6));
  const step = Math.max(1, [1, 2, 5, 10].map(n => n * unit).find(n => top / n <= 7));
  return Array.from({ length: Math.ceil(top / step) + 1 }, (_, i) => i * step);
}

// cycleScale is logarithmic where one slow build would squash the others.
function cycleScale(low, high) {
  if (high / low < 4) {
    const ticks = linearTicks(high * 1.05);
    return { ticks, at: n => n / ticks.at(-1), title: 'cycles' };
  }
  const all = Array.from({ length: 20 }, (_, i) => [1, 2, 5].map(n => n * 10 ** i)).flat();
  const ticks = all.slice(Math.max(0, all.findLastIndex(n => n <= low / 1.1)), all.findIndex(n => n >= high * 1.1) + 1);
  return { ticks, at: n => Math.log(n / ticks[0]) / Math.log(ticks.at(-1) / ticks[0]), title: 'cycles (log scale)' };
}

// placeLabels puts each point's label on a side where it covers nothing, if there is one.
function placeLabels(points, right) {
  const taken = points.map(p => ({ x: p.x - 6, y: p.y - 6, w: 12, h: 12 }));
  const free = a => a.x + a.w < right && !taken.some(b => a.x < b.x + b.w && b.x < a.x + a.w && a.y < b.y + b.h && b.y < a.y + a.h);
  for (const p of points) {
    const w = 7 * p.text.length, h = 13;
    const sides = [[10, -6], [-10 - w, -6], [-w / 2, -23], [-w / 2, 10], [8, -20], [8, 7], [-8 - w, -20], [-8 - w, 7]];
    const boxes = sides.map(([dx, dy]) => ({ x: p.x + dx, y: p.y + dy, w, h }));
    taken.push(p.label = boxes.find(free) ?? boxes[0]);
  }
}

function scatterPlot(series) {
  const width = 640, height = 360, left = 62, right = width - 22, top = 12, bottom = height - 46;
  const points = series.flatMap(s => [...Map.groupBy(s.results.filter(r => !r.failure), r => `${r.cycles} ${r.code_bytes}`).values()]
    .map(same => ({ ...same[0], tone: s.tone, text: same.map(r => `-O${r.level}`).join(' '), best: same.some(r => r.fastest || r.smallest) })));
  if (!points.length) return html('p', null, 'No build ran to its end.');
  const xTicks = linearTicks(1.1 * Math.max(8, peak(points, p => p.code_bytes)));
  const scale = cycleScale(Math.min(...points.map(p => p.cycles)), peak(points, p => p.cycles));
  const x = n => left + (right - left) * n / xTicks.at(-1), y = n => bottom - (bottom - top) * scale.at(n);
  for (const p of points) [p.x, p.y] = [x(p.code_bytes), y(p.cycles)];
  placeLabels(points, width);
  const front = points.filter(p => p.agrees).sort((a, b) => a.x - b.x || b.y - a.y).filter((p, i, all) => all.slice(0, i).every(q => q.y < p.y));
  return svg('svg', { class: 'plot', viewBox: `0 0 ${width} ${height}`, role: 'img', 'aria-label': 'Cycles against code size; the table of builds has the same figures' },
    scale.ticks.map(n => [svg('line', { class: 'grid', x1: left, x2: right, y1: y(n), y2: y(n) }), svg('text', { x: left - 8, y: y(n) + 4, 'text-anchor': 'end' }, short(n))]),
    xTicks.map(n => [svg('line', { class: 'grid', x1: x(n), x2: x(n), y1: top, y2: bottom }), svg('text', { x: x(n), y: bottom + 17, 'text-anchor': 'middle' }, grouped(n))]),
    svg('text', { x: (left + right) / 2, y: height - 10, 'text-anchor': 'middle' }, 'code bytes'),
    svg('text', { transform: `translate(18 ${(top + bottom) / 2}) rotate(-90)`, 'text-anchor': 'middle' }, scale.title),
    svg('polyline', { class: 'front', points: front.map(p => `${p.x},${p.y}`).join(' ') }),
    points.map(p => svg('g', { style: `--tone:${p.tone}` },
      svg('title', null, `${p.compiler} ${p.text} on ${p.target}: ${grouped(p.cycles)} cycles, ${grouped(p.code_bytes)} bytes`),
      p.best && svg('circle', { class: 'halo', cx: p.x, cy: p.y, r: 12 }),
      svg('circle', { class: 'point', cx: p.x, cy: p.y, r: 6.5 }),
      svg('text', { class: p.best && 'strong', x: p.label.x, y: p.label.y + 10 }, p.text))));
}

// gainBars returns a function that draws one of the values on a common axis, losses to the left.
function gainBars(values) {
  const loss = peak(values, n => -n), range = loss + peak(values, n => n) || 1;
  return n => n !== 0 && html('div', { style: `margin-left:${100 * (loss + Math.min(n, 0)) / range}%;width:${100 * Math.abs(n) / range}%` },
    bar(1, n > 0 ? 'var(--good)' : 'var(--bad)'));
}
