
// picturesOf gathers spaces into pictures of one or two loops. The cuts that
// split makes in one nest share a picture, where later ones refine earlier ones.
function picturesOf(spaces) {
  const pictures = [];
  for (const group of Map.groupBy(spaces, (s, i) => (s.pass === 'split' ? `${s.function} ${s.nest}` : i)).values()) {
    const own = [];
    for (const space of group) {
      const last = space.axes.at(-1), has = axis => space.axes.some(a => a.place === axis.place);
      const outerCut = space.axes.slice(0, -1).findLast(a => own.some(p => p.axes.some(b => b.place === a.place && b.cut)));
      let picture = own.find(p => p.axes.some(a => a.place === last.place) && p.axes.every(a => has(a) || !a.cut));
      if (!picture && outerCut) {
        picture = own.find(p => p.axes.at(-1).place === outerCut.place && p.axes.filter(a => a.cut).length === 1);
        if (picture) picture.axes = [picture.axes.at(-1), last];
      }
      if (!picture) own.push(picture = { axes: space.axes.slice(-2), spaces: [] });
      picture.spaces.push(space);
    }
    pictures.push(...own);
  }
  return pictures;
}

function spacePlot({ axes, spaces }) {
  const across = axes.at(-1), down = axes.length > 1 ? axes[0] : null;
  const width = 440, left = down ? 58 : 20, right = width - 20, top = 42, bottom = top + (down ? 210 : 56);
  // A single trip at an edge matters most, so every part keeps a width that can be seen.
  const scale = (axis, from, to) => {
    const ends = new Set([0, axis.trips]);
    for (const s of spaces) {
      const i = s.axes.findIndex(a => a.place === axis.place);
      if (i >= 0) for (const p of s.parts ?? []) ends.add(p.from[i]).add(p.to[i]);
    }
    const sorted = [...ends].sort((a, b) => a - b), widths = sorted.map((n, i) => (i ? Math.max(n - sorted[i - 1], axis.trips / 64) : 0));
    const unit = (to - from) / sum(widths, w => w);
    return new Map(sorted.map((n, i) => [n, from += unit * widths[i]]));
  };
  const xs = scale(across, left, right), ys = down && scale(down, top, bottom);
  const extent = (space, part, axis, at, whole) => {
    const i = axis ? space.axes.findIndex(a => a.place === axis.place) : -1;
    return i < 0 ? whole : [at.get(part.from[i]), at.get(part.to[i])];
  };
  const ticks = (axis, at, gap) => {
    let last = -Infinity;
    return [...at].filter(([n, v]) => axis.exact && (n === axis.trips || v - last >= gap && at.get(axis.trips) - v >= gap) && (last = v));
  };
  const cells = (axis, from, to) => (axis?.exact && axis.trips <= 48 ? Array.from({ length: axis.trips }, (_, i) => from + (to - from) * i / axis.trips) : []);
  const title = axis => `trips of the loop on ${placeName(axis.place)}${axis.exact ? '' : ' (not to scale)'}`;
  return svg('svg', { class: 'plot', viewBox: `0 0 ${width} ${bottom + 10}`, role: 'img', 'aria-label': 'The iteration space' },
    svg('pattern', { id: 'stripes', width: 12, height: 12, patternUnits: 'userSpaceOnUse', patternTransform: 'rotate(45)' },
      svg('rect', { class: 'stripe', width: 12, height: 12 }), svg('rect', { class: 'stripe costly', width: 3, height: 12 })),
    svg('rect', { class: 'ground', x: left, y: top, width: right - left, height: bottom - top }),
    spaces.map(space => (space.parts ?? []).map(part => {
      const [x, x2] = extent(space, part, across, xs, [left, right]), [y, y2] = extent(space, part, down, ys, [top, bottom]);
      return svg('rect', { class: part.costly ? 'part costly' : part.guarded ? 'part guarded' : 'part', x, y, width: x2 - x, height: y2 - y, 'stroke-width': space.pass === 'split' ? 2.5 : 0 }, svg('title', null, part.text));
    })),
    cells(across, left, right).map(x => svg('line', { class: 'cell', x1: x, x2: x, y1: top, y2: bottom })),
    cells(down, top, bottom).map(y => svg('line', { class: 'cell', x1: left, x2: right, y1: y, y2: y })),
    svg('text', { x: (left + right) / 2, y: 14, 'text-anchor': 'middle' }, `${title(across)} →`),
    ticks(across, xs, 26).map(([n, x]) => svg('text', { x, y: top - 6, 'text-anchor': 'middle' }, grouped(n))),
    down && svg('text', { transform: `translate(18 ${(top + bottom) / 2}) rotate(-90)`, 'text-anchor': 'middle', style: 'font-size:10px' }, `← ${title(down)}`),
    down && ticks(down, ys, 13).map(([n, y]) => svg('text', { x: left - 6, y: y + 4, 'text-anchor': 'end' }, grouped(n))));
}

function spacesView() {
  const meanings = { split: ['tests removed', 'still tested'], ach: ['no longer computed', 'computed'] };
  const pictures = picturesOf(state.subject.spaces).sort((a, b) => (b.spaces[0].pass === 'split') - (a.spaces[0].pass === 'split'));
  return html('div', { class: 'gallery' }, pictures.map(picture => {
    const first = picture.spaces[0], words = meanings[first.pass] ?? meanings.split;
    const link = html('button', { class: 'link', onclick: () => { state.place = first.place; show('code'); } }, `${first.function}, ${placeName(first.place)}`);
    const legend = span('legend', span('', dot('var(--good)'), words[0]), span('', dot('var(--heat)'), words[1]));
    return card([tag(first.pass, 'accent'), link], legend, spacePlot(picture), noteList(picture.spaces, true),
      picture.spaces.some(s => s.parts?.some(p => p.guarded)) && html('p', null, 'Striped trips lose their tests whenever the test before the loop passes.'));
  }));
}
