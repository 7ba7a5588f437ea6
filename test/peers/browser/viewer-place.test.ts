// Finding a vertex, and keeping one's place.
import { expect, test } from 'vitest';
import { GraphChanges, updateGraph } from '../../../src/graphar.js';
import { describeWithData } from '../../support/needs.js';
import { view } from '../../support/viewer.js';
import { describeWithChromium, describeWithFirefox } from './browsers.js';
import {
  airRoutes,
  drawPath,
  find,
  navigate,
  openTab,
  picture,
  rows,
  texts,
  walkTo,
  written,
} from './viewer-page.js';

const numbered = (length) => Array.from({ length }, (_, id) => ({ id: 1000 + id }));

for (const [browser, describeWithBrowser] of Object.entries({
  Chromium: describeWithChromium,
  Firefox: describeWithFirefox,
}))
  describeWithBrowser(`in ${browser}`, (open) => {
    describeWithData('AIR_ROUTES_DATA', 'air-routes', (data) => {
      test('a walk from AUS gives the same picture after a reload, after Back and in another tab', async () => {
        const { page, complaints } = await open((await view(airRoutes(data))).url);
        await find(page, '', 'AUS');
        expect(await rows(page, '.properties')).toContainEqual(['city', 'Austin']);
        expect(await texts(page, '.drawing .selected .label')).toContain('route');
        await walkTo(page, 'route to', 'LHR');
        await page.getByRole('button', { name: 'Show more' }).first().click();
        const before = await picture(page);
        await walkTo(page, 'contains from country', 'UK');
        const walked = await picture(page);
        expect(walked).not.toBe(before);

        await page.reload();
        expect(await picture(page)).toBe(walked);
        expect(await rows(page, '.properties')).toContainEqual(['desc', 'United Kingdom']);
        expect(await picture((await open(page.url())).page)).toBe(walked);
        await navigate(page, () => page.evaluate(() => history.back()));
        expect(await picture(page)).toBe(before);
        await openTab(page, 'Schema');
        await openTab(page, 'Explore');
        expect(await picture(page)).toBe(before);

        await find(page, 'airport', 'austin');
        // The figures are from NetworkX: shortest_path_length on the routes, by hops and by dist.
        await drawPath(page, 'WLG', 'airport – route → airport');
        expect(await texts(page, '.found-path p')).toEqual(['The shortest path has 3 edges.']);
        await drawPath(page, 'WLG', 'route, by least dist');
        expect(await texts(page, '.found-path p')).toEqual([
          'The shortest path has 3 edges, whose dist sums to 7856.',
        ]);
        const stops = await texts(page, '.found-path li');
        expect(stops).toEqual(['AUS', 'IAH', 'AKL', 'WLG']);
        await page.reload();
        expect((await texts(page, '.drawing .vertex.path text')).sort()).toEqual(stops.toSorted());
        expect(await texts(page, '.drawing .path .label')).toEqual(['route', 'route', 'route']);
        expect(complaints).toEqual([]);
      });
    });
  });

describeWithChromium('the viewer', (open) => {
  test('searches keys and texts, lists several matches, and finds the same text again', async () => {
    const vertices = [
      { id: 1, name: 'Anna', tags: ['red'] },
      { id: 2, name: 'Annabel', tags: ['red', '1'] },
      { id: 3, name: 'Zoë', tags: [`${'hay '.repeat(100)}needle`] },
    ];
    const { page } = await open((await view(await written(vertices, [{ from: 1, to: 2 }]))).url);
    const selected = () => texts(page, 'aside h2 .text');
    for (const text of ['ZOE\u0308', 'zoe ', ' 3 ']) {
      await find(page, '', text);
      expect(await selected()).toEqual(['Zoë']);
    }
    await find(page, '', 'needle');
    expect((await rows(page))[0][4]).toMatch(/^…[hay ]+needle$/);
    await find(page, '', 'ann');
    expect(await rows(page)).toEqual([
      ['1', 'v', 'Anna', 'name', 'Anna'],
      ['2', 'v', 'Annabel', 'name', 'Annabel'],
    ]);
    await find(page, '', 'red');
    expect(await texts(page, '.total')).toEqual(['2 matches for "red". ']);
    await find(page, '', '["no"]');
    expect(await texts(page, '.notice')).toEqual([
      'No vertex has the key "["no"]", or a text property that contains it.',
    ]);

    await find(page, 'v', '1');
    await navigate(page, () => page.getByRole('link', { name: 'All matches for "1"' }).click());
    expect((await rows(page)).map((row) => row.slice(2, 4))).toEqual([
      ['Anna', 'id'],
      ['Annabel', 'tags'],
    ]);
    await find(page, 'v', '1');
    await walkTo(page, 'e to v', 'Annabel');
    await find(page, 'v', '1');
    expect(await selected()).toEqual(['Anna']);

    await drawPath(page, 'Zoë', 'v – e → v');
    expect(await texts(page, '.found-path p')).toEqual(['There is no such path from Anna to Zoë.']);
    await walkTo(page, 'e to v', 'Annabel');
    await page.getByText('Shortest path from here').click();
    await page.getByLabel('Also against the arrows').check();
    await drawPath(page, 'red', 'Any edge type');
    expect(await rows(page, 'aside form')).toEqual([
      ['1', 'v', 'Anna'],
      ['2', 'v', 'Annabel'],
    ]);
    await page.locator('aside form').getByRole('button', { name: '1' }).click();
    expect(await texts(page, '.found-path li')).toEqual(['Annabel', 'Anna']);
  });

  test('draws a path although the drawing is full, and brings it into view on a narrow screen', async () => {
    const edges = numbered(1002)
      .slice(1)
      .map(({ id }) => ({ from: 1000, to: id }));
    const { url } = await view(await written(numbered(1002), edges));
    const address = `${url}#explore?type=v&key=1000${'&more=out:v:e:v'.repeat(9)}`;
    const { page } = await open(address, { viewport: { width: 390, height: 400 } });
    expect(await texts(page, '.drawing footer span')).toEqual([expect.stringContaining('is full')]);
    await drawPath(page, '2001', 'v – e → v');
    expect(await texts(page, '.drawing .vertex.path text')).toEqual(['1000', '2001']);
    expect((await page.locator('.found-path p').boundingBox()).y).toBeGreaterThanOrEqual(0);
  });

  test('keeps the page of a table, and links to a vertex that an update gave another id', async () => {
    const folder = await written(numbered(120), [
      { from: 1119, to: 1001 },
      { from: 1119, to: 1002 },
    ]);
    const { page } = await open(`${(await view(folder)).url}#tables`);
    await page.getByLabel('Next page').click();
    await openTab(page, 'Degrees');
    const link = await page.getByRole('link', { name: '1119' }).evaluate(({ href }) => href);
    await openTab(page, 'Tables');
    expect((await rows(page))[0]).toEqual(['50', '1050']);
    await page.reload();
    expect((await rows(page))[0]).toEqual(['50', '1050']);

    await updateGraph(folder, new GraphChanges().deleteVertices('v', [1000]));
    expect(await rows((await open(link)).page, '.properties')).toEqual([
      ['internal id', '0'],
      ['id', '1119'],
    ]);
  });

  test('shows how far a long scan is, lets it be cancelled, and tries a failed request again', async () => {
    const { Table, makeVector } = await import('apache-arrow');
    const ends = (of) =>
      makeVector(BigInt64Array.from({ length: 2 ** 21 + 1 }, (_, row) => BigInt(1000 + of(row))));
    const edges = new Table({
      from: ends((row) => row % 5000),
      to: ends((row) => (row % 700_000 ? 1 + (row % 4999) : 0)),
    });
    const { url } = await view(await written(numbered(5000), edges, { vertexChunkSize: 1000 }));
    const { page } = await open(url);
    await find(page, 'v', '1000');
    // The last part is held back, so that the scan is certain to be under way.
    const held = [];
    await page.context().route(/adj_list\/part4/, (route) => held.push(route));
    await page.getByRole('button', { name: 'Scan 2,097,153 edges' }).click();
    await page.waitForFunction(() => document.querySelector('aside progress')?.value > 0.5);
    expect(await page.locator('aside progress').evaluate(({ value }) => value)).toBeLessThan(1);
    await page.getByRole('button', { name: 'Cancel' }).click();
    expect(await texts(page, '.failed p')).toEqual(['Cancelled.']);

    await page.context().route(/adj_list\/part4/, (route) => route.abort());
    await Promise.allSettled(held.map((route) => route.abort()));
    await page.getByRole('button', { name: 'Try again' }).click();
    expect(await texts(page, '.failed .error')).toEqual([expect.stringContaining('does not answer')]);
    await page.context().unrouteAll({ behavior: 'ignoreErrors' });
    await page.getByRole('button', { name: 'Try again' }).click();
    expect(await texts(page, 'aside summary')).toContain('e from v 3');
    await page.reload();
    expect(await texts(page, 'aside summary')).toContain('e from v 3');
  });
});
