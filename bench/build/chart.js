const [WIDTH, LABELS, BARS, ROW] = [720, 110, 470, 22];

/** An SVG with a bar for each contender's time; each job has a scale of its own. */
export function drawChart(results) {
  const shapes = [];
  let y = 8;
  for (const { title, contenders } of results) {
    shapes.push(`<text x="12" y="${y + 16}" font-weight="600">${title}</text>`);
    y += ROW + 2;
    const longest = Math.max(...contenders.map(({ seconds }) => seconds));
    for (const [at, { name, seconds, peakBytes }] of contenders.entries()) {
      const width = Math.round((BARS * seconds) / longest);
      shapes.push(
        `<text x="${LABELS - 8}" y="${y + 13}" text-anchor="end">${name}</text>`,
        `<rect x="${LABELS}" y="${y}" width="${width}" height="${ROW - 5}" rx="2" fill="${at === 0 ? '#1f6feb' : '#afb8c1'}"/>`,
        `<text x="${LABELS + width + 6}" y="${y + 13}">${seconds.toFixed(1)} s, ${Math.round(peakBytes / 2 ** 20)} MB</text>`,
      );
      y += ROW;
    }
    y += 8;
  }
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${y}" font-family="sans-serif" font-size="13" fill="#1f2328">
<title>Time and peak memory of each job; shorter is better</title>
<rect width="100%" height="100%" fill="#fff"/>
${shapes.join('\n')}
</svg>
`;
}
