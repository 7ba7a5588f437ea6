import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { describeWithData } from '../../support/needs.js';
import { view } from '../../support/viewer.js';
import { describeWithChromium } from './browsers.js';
import { airRoutes, find, navigate, openTab, rows, texts, written } from './viewer-page.js';

describeWithChromium('graphar view', (open) => {
  describeWithData('AIR_ROUTES_DATA', 'air-routes', (data) => {
    test('shows the schema, finds AUS with its 98 routes out, and expands a neighbour', async () => {
      const { url } = await view(airRoutes(data));
      const { page, requested, complaints } = await open(url);
      expect(await texts(page, '.diagram .vertex title')).toEqual([
        'airport: 3,504 vertices',
        'country: 237 vertices',
        'continent: 7 vertices',
        'version: 1 vertex',
      ]);
      expect(await texts(page, '.diagram text')).toContain('route 50,637');

      await find(page, 'airport', '3');
      expect(await texts(page, 'aside summary')).toContain('route to airport 98');
      expect(await rows(page, '.properties')).toContainEqual(['code', 'AUS']);
      const linesOf = (name) =>
        readFileSync(join(data, name), 'utf8')
          .split(/\r?\n/)
          .map((line) => line.split(','));
      const codes = new Map(linesOf('nodes.csv').map(([id, , , code]) => [id, code]));
      const routes = linesOf('edges.csv').filter(([, from, , label]) => from === '3' && label === 'route');
      const expected = routes.map(([id, , to, , distance]) => [codes.get(to), id, distance]).sort();
      expect(expected).toHaveLength(98);
      expect((await rows(page, '.group:first-of-type')).sort()).toEqual(expected);
      expect((await texts(page, '.drawing .vertex text')).sort()).toEqual(
        [...expected.map(([code]) => code), 'AUS', 'US', 'NA'].sort(),
      );

      await page.locator('.drawing .vertex', { hasText: 'LHR' }).click();
      expect(await texts(page, '.drawing .vertex text')).toContain('UK');
      expect(await rows(page, '.properties')).toContainEqual(['city', 'London']);
      expect([requested.filter((each) => !each.startsWith(url)), complaints]).toEqual([[], []]);
    });
  });

  for (const [variable, graph] of [
    ['GAR_TEST_DATA', 'orc/ldbc_sample.graph.yml'],
    ['GAR_TEST_DATA_2023', 'csv/ldbc_sample.graph.yml'],
  ])
    describeWithData(variable, `${graph} of ${variable}`, (data) => {
      test('pages through its tables, and counts its degrees', async () => {
        const { page } = await open((await view(join(data, 'ldbc_sample', graph))).url);
        expect(await texts(page, 'hgroup p')).toEqual(['903 vertices · 6,626 edges']);
        await openTab(page, 'Tables');
        await page.getByLabel('Last page').click();
        expect((await rows(page)).map(([id]) => id)).toEqual(['900', '901', '902']);

        await openTab(page, 'Degrees');
        // The edges are undirected. These figures were counted in person_knows_person_0_0.csv.
        expect(await texts(page, '.figures div')).toEqual(['min0', 'median8', 'mean14.7', 'max234']);
        const bins = await rows(page, '.histogram');
        expect(bins.reduce((sum, [, vertices]) => sum + Number(vertices), 0)).toBe(903);
        expect(await rows(page)).toContainEqual(['26388279067534', expect.any(String), '234']);
        await find(page, 'person', '933');
        expect(await texts(page, 'aside summary')).toContain('knows with person 3');
      });
    });

  describe('a graph made here', () => {
    test('shows values exactly, and markup as text', async () => {
      const markup = '<img src=x onerror=alert(1)>';
      const vertices = [
        { id: 2n ** 63n - 1n, name: markup, [markup]: 0.1 },
        { id: 2n ** 63n - 2n, name: '', [markup]: null },
        { id: -1n, name: 'null', [markup]: Number.NaN },
      ];
      const folder = await written(vertices, [{ from: -1n, to: vertices[0].id }], { name: markup });
      const { page, complaints } = await open(`${(await view(folder)).url}#tables`);
      expect(await rows(page)).toEqual([
        ['0', '9223372036854775807', markup, '0.1'],
        ['1', '9223372036854775806', '<empty>', '<null>'],
        ['2', '-1', 'null', 'NaN'],
      ]);
      await navigate(page, () => page.getByLabel('Table').selectOption({ index: 1 }));
      expect(await rows(page)).toEqual([['0', '-1', '9223372036854775807']]);
      await find(page, 'v', '9223372036854775807');
      expect(await texts(page, 'aside summary')).toEqual([
        'e to v 0',
        'e from v 1',
        'Shortest path from here',
      ]);
      expect(await texts(page, 'h1')).toEqual([markup]);
      expect([await page.locator('img').count(), complaints]).toEqual([0, []]);
    });

    test('sums the sizes of the files, and follows an undirected edge from both ends', async () => {
      const edges = ['ab', 'ca', 'aa'].map(([from, to]) => ({ from, to }));
      const layout = { directed: false, fileType: 'csv', vertexChunkSize: 2 };
      const folder = await written(
        [...'abcd'].map((id) => ({ id })),
        edges,
        layout,
      );
      const { page } = await open(`${(await view(folder)).url}#layout`);
      const bytes = [0, 1].reduce(
        (sum, at) => sum + readFileSync(join(folder, `vertex/v/id/chunk${at}`)).length,
        0,
      );
      expect(await rows(page)).toContainEqual(['vertex/v/id/', 'id', 'csv', '2', `${bytes} B`, '']);
      await openTab(page, 'Degrees');
      expect((await rows(page, '.histogram')).map(([, vertices]) => vertices)).toEqual([...'12001']);
      await find(page, 'v', 'a');
      expect((await rows(page, 'section.group')).flat().sort()).toEqual([...'aabc']);
    });

    test('shows a vertex with 100,000 neighbours a hundred at a time, without reading them all', async () => {
      const ids = Array.from({ length: 100_001 }, (_, id) => id);
      const weight = (id) => Math.sin(id);
      const folder = await written(
        ids.map((id) => ({ id })),
        ids.slice(1).map((to) => ({ from: 0, to, weight: weight(to) })),
      );
      const { page } = await open((await view(folder)).url);
      const lengths = [];
      page.on('response', (response) => {
        const isRead = response.url().includes('/weight/') && response.request().method() === 'GET';
        if (isRead) lengths.push(Number(response.headers()['content-length']));
      });
      await find(page, 'v', '0');
      expect(await texts(page, 'aside summary')).toContain('e to v 100,000');
      await page.getByRole('button', { name: 'Show more' }).click();
      expect(await rows(page, 'section.group')).toEqual(
        ids.slice(1, 201).map((id) => [`${id}`, `${weight(id)}`]),
      );
      expect(await page.locator('.drawing .vertex').count()).toBe(201);
      expect(lengths).not.toEqual([]);
      expect(lengths.reduce((sum, length) => sum + length)).toBeLessThan((8 * 100_000) / 3);
    });

    test('says what is wrong: a key, a damaged chunk, a server that has stopped', async () => {
      const folder = await written([{ id: 1, name: 'a' }], [{ from: 1, to: 1 }]);
      const { url, stop } = await view(folder);
      const { page } = await open(url);
      for (const text of ['2', 'one']) {
        await find(page, 'v', text);
        expect(await texts(page, '.notice')).toEqual([
          `No v has the key "${text}", or a text property that contains it.`,
        ]);
      }
      writeFileSync(join(folder, 'vertex/v/name/chunk0'), 'damaged');
      await openTab(page, 'Tables');
      expect(await texts(page, '.error')).toEqual([
        expect.stringMatching(/^vertex\/v\/name\/chunk0: .*damaged/),
      ]);
      await stop();
      await openTab(page, 'Layout');
      expect(await texts(page, '.error')).toEqual([expect.stringContaining('is it still running?')]);
    });
  });
});
