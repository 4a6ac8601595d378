
const nodeWidth = 74, nodeHeight = 34, rankHeight = 62, mostBlocks = 500;

// layOut puts blocks, which are in reverse postorder, into ranks. An edge that
// spans several gets a waypoint in each, so that it passes between the blocks.
function layOut(blocks) {
  const nodes = blocks.map(([runs]) => ({ runs, rank: 0, width: nodeWidth + 16, above: [], below: [] })), edges = [];
  blocks.forEach((block, from) => {
    for (let i = 1; i < block.length; i += 2) {
      const to = block[i];
      edges.push({ from, to, runs: block[i + 1], back: to <= from });
      if (to > from) nodes[to].rank = Math.max(nodes[to].rank, nodes[from].rank + 1);
    }
  });
  const all = [...nodes];
  for (const edge of edges) {
    const [upper, lower] = [nodes[edge.from], nodes[edge.to]].sort((a, b) => a.rank - b.rank);
    edge.route = [upper];
    for (let rank = upper.rank + 1; rank <= lower.rank; rank++) {
      const next = rank === lower.rank ? lower : { rank, width: 12, above: [], below: [] };
      if (next !== lower) all.push(next);
      next.above.push(edge.route.at(-1));
      edge.route.at(-1).below.push(next);
      edge.route.push(next);
    }
  }
  const ranks = [...Map.groupBy(all, n => n.rank)].sort((a, b) => a[0] - b[0]).map(([, rank]) => rank);
  for (const n of all) n.x = 0;
  for (const side of ['above', 'below', 'above', 'below', 'above']) {
    for (const rank of side === 'above' ? ranks : ranks.toReversed()) spread(rank, side);
  }
  const left = -peak(all, n => n.width / 2 - n.x) - 14;
  for (const n of all) [n.x, n.y] = [n.x - left, 14 + nodeHeight / 2 + n.rank * rankHeight];
  return { nodes, edges, width: peak(all, n => n.x + n.width / 2) + 30, height: ranks.length * rankHeight };
}

// spread moves the nodes of a rank as near to their neighbours on one side as their widths allow.
function spread(rank, side) {
  for (const n of rank) n.wish = n[side].length ? sum(n[side], o => o.x) / n[side].length : n.x;
  rank.sort((a, b) => a.wish - b.wish);
  const clumps = [];
  for (const n of rank) {
    let clump = { nodes: [n], width: n.width, left: n.wish - n.width / 2 };
    while (clumps.length && clumps.at(-1).left + clumps.at(-1).width > clump.left) {
      const last = clumps.pop(), nodes = [...last.nodes, ...clump.nodes];
      clump = { nodes, width: last.width + clump.width, left: (last.left * last.nodes.length + (clump.left - last.width) * clump.nodes.length) / nodes.length };
    }
    clumps.push(clump);
  }
  for (let { nodes, left } of clumps) {
    for (const n of nodes) { n.x = left + n.width / 2; left += n.width; }
  }
}

function edgePath({ route, back }) {
  const half = nodeHeight / 2;
  if (route.length === 1) return `M${route[0].x + nodeWidth / 2} ${route[0].y + 9}c24 8 24 -26 0 -18`;
  const points = back ? route.toReversed() : route, down = back ? -half : half;
  // An edge meets a block on the side that it comes from, and one that goes back keeps to the right.
  const x = (n, other) => (n.runs === undefined ? n.x : n.x + Math.max(-20, Math.min(20, (other.x - n.x) / 5)) + (back ? 12 : 0));
  let path = `M${x(points[0], points[1])} ${points[0].y + down}`;
  for (let i = 1; i < points.length; i++) {
    const [a, b] = [points[i - 1], points[i]], middle = (a.y + b.y) / 2;
    path += `C${x(a, b)} ${middle} ${x(b, a)} ${middle} ${x(b, a)} ${b.y - down}` + (i + 1 < points.length ? `V${b.y + down}` : '');
  }
  return path;
}

// flowGraph draws a step's blocks, and gives each of the labels its node.
function flowGraph(blocks, labels, onChoose) {
  if (blocks.length > mostBlocks) return html('p', { class: 'soft', style: 'padding:0 16px' }, `${grouped(blocks.length)} blocks are too many to draw.`);
  const { nodes, edges, width, height } = layOut(blocks), top = peak(nodes, n => n.runs);
  const heat = runs => Math.log1p(runs) / Math.log1p(Math.max(top, 8));
  return svg('svg', { viewBox: `0 0 ${width} ${height}`, style: `width:clamp(${0.7 * width}px,100%,${width}px)`, role: 'img', 'aria-label': 'The flow graph' },
    svg('marker', { id: 'arrow', viewBox: '0 0 8 8', refX: 7, refY: 4, markerWidth: 8, markerHeight: 8, markerUnits: 'userSpaceOnUse', orient: 'auto' }, svg('path', { d: 'M0 0L8 4L0 8z' })),
    edges.map(e => svg('path', { class: e.back ? 'edge back' : 'edge', d: edgePath(e), 'stroke-width': 0.8 + 2 * heat(e.runs), 'marker-end': 'url(#arrow)' },
      svg('title', null, `${labels[e.from].name} → ${labels[e.to].name}: ${short(e.runs)} times a call`))),
    nodes.map((n, i) => labels[i].node = svg('g', { class: labels[i].changed ? 'node changed' : 'node', style: `--hot:${heat(n.runs) ** 2}`, transform: `translate(${n.x} ${n.y})`, onclick: () => onChoose(labels[i]) },
      svg('rect', { x: -nodeWidth / 2, y: -nodeHeight / 2, width: nodeWidth, height: nodeHeight, rx: 7 }),
      svg('text', { class: 'strong', y: -2 }, labels[i].name), svg('text', { y: 11 }, `×${short(n.runs)}`))));
}
