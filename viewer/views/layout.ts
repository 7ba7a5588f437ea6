import { ask } from '../ask.js';
import { type Child, html } from '../dom.js';
import { formatBytes, formatCount, formatNumber, formatSize, sum } from '../format.js';
import { later } from '../later.js';
import { edgeTitle, table, type View, vertexTypeName } from '../parts.js';
import type { FolderSize } from '../worker/sizes.js';

export const layoutView: View = (graph, _, signal) =>
  later(signal, async (call) => {
    const { vertices, edges, total } = await ask('sizes', undefined, call);
    const folders = [...vertices.values(), ...edges.values()].flat();
    const largest = folders.reduce((most, { bytes }) => Math.max(most, bytes), 1);
    const card = (title: Child, facts: string, sizes: FolderSize[] = []) => {
      const bytes = formatBytes(sum(sizes.map(({ bytes }) => bytes)));
      const rows = sizes
        .filter(({ files, format }) => files > 0 || format)
        .map(({ folder, holds, format, files, bytes }) => [
          html('code', {}, folder),
          holds,
          format,
          formatNumber(files),
          formatBytes(bytes),
          html('span', { class: 'bar', '--share': bytes / largest }),
        ]);
      return html(
        'section',
        { class: 'card' },
        html('h2', {}, title, html('small', {}, `${facts} · ${bytes}`)),
        table(['Folder', 'Holds', 'Format', 'Chunks', 'Size', ''], rows, [false, false, false, true, true]),
      );
    };
    return [
      html(
        'p',
        { class: 'total' },
        html('strong', {}, formatBytes(total.bytes)),
        ` in ${formatCount(total.files, 'data file')} at `,
        html('code', {}, graph.location),
      ),
      graph.vertices.map(({ name, chunkSize, ...size }) =>
        card(
          vertexTypeName(graph, name),
          `${formatSize(size, 'vertex', 'vertices')}, ${formatNumber(chunkSize)} a chunk`,
          vertices.get(name),
        ),
      ),
      graph.edges.map((edge) =>
        card(
          edgeTitle(edge),
          `${formatSize(edge, 'edge')}, ${formatNumber(edge.chunkSize)} a chunk`,
          edges.get(edge.name),
        ),
      ),
    ];
  });
