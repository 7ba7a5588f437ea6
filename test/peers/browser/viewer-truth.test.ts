// The viewer shows what the archive holds, or says that it cannot.
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { GraphChanges, GraphWriter, pruneVersions, updateGraph } from '../../../src/graphar.js';
import { sendFile, serve } from '../../store/server.js';
import { describeWithData } from '../../support/needs.js';
import { tempFolder } from '../../support/temp.js';
import { view } from '../../support/viewer.js';
import { describeWithS3 } from '../remote/seaweedfs.js';
import { describeWithChromium } from './browsers.js';
import { drawPath, find, navigate, openTab, rows, settled, texts, walkTo, written } from './viewer-page.js';

const CHANGED = 'The archive has changed since this page opened it';
const named = (names) => [...names].map((id) => ({ id }));
const linked = (...pairs) => pairs.map(([from, to]) => ({ from, to }));
const people = (edges, layout) => written(named('abcd'), linked(...edges), layout);

/** An archive as another writer leaves it, without checksums or versions. */
async function foreign(edges) {
  const folder = await people(edges, { vertexChunkSize: 2 });
  rmSync(join(folder, '_graphar'), { recursive: true });
  return folder;
}

/** A plain web server, which lists no folder. */
async function behindHttp(folder) {
  const { origin } = await serve((request, response) => {
    if (!existsSync(folder + request.url)) return response.writeHead(404).end();
    const content = readFileSync(folder + request.url);
    sendFile(request, response, content, { headers: { etag: `"${content.toString('hex').slice(-200)}"` } });
  });
  return `${origin}/graph.graph.yml`;
}

/** The chain a → b → c in CSV from another writer, after an edit to one of its files. */
async function edited(file, from, to) {
  const folder = await written(named('abc'), linked('ab', 'bc'), { fileType: 'csv' });
  rmSync(join(folder, '_graphar'), { recursive: true });
  writeFileSync(join(folder, file), readFileSync(join(folder, file), 'utf8').replace(from, to));
  return folder;
}

const PLACES = { 'in a folder': (folder) => folder, 'behind HTTP': behindHttp };

describeWithChromium('the viewer', (open) => {
  for (const [place, locate] of Object.entries(PLACES)) {
    test(`refuses to mix the files of an archive ${place} that another tool rewrites`, async () => {
      const folder = await foreign(['ab', 'bc', 'cd']);
      const { page } = await open((await view(await locate(folder))).url);
      await find(page, 'v', 'a');
      expect(await rows(page, 'section.group')).toEqual([['b']]);
      // Every count stays the same, and the vertices' files are not even touched.
      cpSync(join(await foreign(['ad', 'ba', 'cb']), 'edge'), join(folder, 'edge'), { recursive: true });
      await walkTo(page, 'e to v', 'b');
      expect(await texts(page, 'aside .error')).toContain(`${CHANGED}, so this cannot be shown.`);
      expect(await texts(page, '.drawing .vertex text')).toEqual(['a', 'b']);
      await Promise.all([
        page.waitForEvent('load'),
        page.locator('aside').getByRole('button', { name: 'Show the newest' }).first().click(),
      ]);
      expect((await texts(page, '.drawing .vertex text')).sort()).toEqual(['a', 'b', 'c', 'd']);
      expect(await rows(page, 'section.group')).toEqual([['a'], ['c']]);
    });

    test.each([true, false])(
      `marks a type ${place} whose count is gone, and shows the rest; checksums: %s`,
      async (isOurs) => {
        const folder = tempFolder();
        await new GraphWriter()
          .putVertexData('v', named('ab'))
          .putVertexData('w', named('xy'))
          .putEdgeData(['v', 'e', 'w'], linked('ay'))
          .write(folder);
        if (!isOurs) rmSync(join(folder, '_graphar'), { recursive: true });
        rmSync(join(folder, 'vertex/w/vertex_count'));
        const { page } = await open((await view(await locate(folder))).url);
        expect(await texts(page, '.warning')).toEqual([
          'w is damaged. vertex/w/vertex_count: the file is missing',
        ]);
        expect(await texts(page, '.cards h2')).toEqual(['v2 vertices', 'wdamaged', 'v – e → w1 edge']);
        expect(await texts(page, 'hgroup p')).toEqual([
          expect.stringContaining('at least 2 vertices · 1 edge'),
        ]);
        await openTab(page, 'Layout');
        expect(await texts(page, 'main h2')).toContainEqual(expect.stringMatching(/^wdamaged/));
        await openTab(page, 'Tables');
        await navigate(page, () => page.getByLabel('Table').selectOption('#tables?type=w'));
        expect(await texts(page, '.error')).toEqual([expect.stringContaining('The type is damaged.')]);
        await navigate(page, () => page.getByLabel('Table').selectOption({ index: 2 }));
        expect(await rows(page)).toEqual([['0', 'a', '#1']]);
        await find(page, '', 'a');
        expect(await texts(page, 'aside summary')).toContain('e to w 1');
      },
    );
  }

  test('does not go on showing the files that an overwrite replaced', async () => {
    const folder = await people(['ab']);
    const { page } = await open(`${(await view(folder)).url}#layout`);
    expect((await rows(page)).map(([name]) => name)).toContain('vertex/v/id/');
    await new GraphWriter().putVertexData('w', named('x')).write(folder, { overwrite: true });
    await openTab(page, 'Schema');
    await openTab(page, 'Layout');
    expect(await texts(page, 'main .error')).toEqual([`${CHANGED}, so this cannot be shown.`]);
    await Promise.all([
      page.waitForEvent('load'),
      page.locator('.warning').getByRole('button', { name: 'Show the newest' }).click(),
    ]);
    expect((await rows(page)).map(([name]) => name)).toEqual(['vertex/w/id/']);
  });

  describeWithData('GAR_TEST_DATA', 'MovieGraph, whose YAML omits `directed`,', (data) => {
    test('shows who acted in what', async () => {
      const { page } = await open((await view(join(data, 'neo4j/MovieGraph.graph.yml'))).url);
      expect(await texts(page, '.cards h2 a')).toContain('Person – ACTED_IN → Movie');
      expect(await texts(page, '.cards p')).toContainEqual(
        expect.stringContaining('does not say whether it is directed'),
      );
      await find(page, '', 'The Matrix');
      expect(await texts(page, 'aside summary')).toContain('ACTED_IN from Person 5');
      await walkTo(page, 'ACTED_IN', 'Keanu Reeves');
      expect(await texts(page, 'aside summary')).toContain('ACTED_IN to Movie 7');
      expect(await page.locator('.drawing .edge:not([marker-end], [marker-start])').count()).toBe(0);
    });
  });

  test('points an arrow from source to destination when the names run from right to left', async () => {
    const [person, acts, film] = ['אדם', 'שיחק', 'סרט'];
    const folder = tempFolder();
    await new GraphWriter()
      .putVertexData(person, named('a'))
      .putVertexData(film, named('x'))
      .putEdgeData([person, acts, film], linked('ax'))
      .write(folder);
    const { page } = await open((await view(folder)).url);
    await settled(page);
    const lefts = await page.locator('.cards h2 a', { hasText: '→' }).evaluate(
      ({ firstChild: text }, words) =>
        words.map((word) => {
          const range = new Range();
          range.setStart(text, text.data.indexOf(word));
          range.setEnd(text, text.data.indexOf(word) + word.length);
          return range.getBoundingClientRect().left;
        }),
      [person, acts, '→', film],
    );
    expect(lefts).toEqual(lefts.toSorted((one, other) => one - other));
  });

  test('tells apart two vertices that share a key', async () => {
    const { page } = await open(`${(await view(await edited('vertex/v/id/chunk0', 'c', 'a'))).url}#tables`);
    await navigate(page, () => page.locator('tbody a').nth(2).click());
    expect(await rows(page, 'aside')).toEqual([['b'], ['internal id', '2'], ['id', 'a']]);
    await walkTo(page, 'e from v', 'b');
    await drawPath(page, 'A', 'v – e → v');
    await page.locator('aside form td button').nth(1).click();
    expect(await texts(page, '.found-path li')).toEqual(['b', 'a']);
  });

  test('names the vertices of a type without a key by their ids, and finds a path among them', async () => {
    const { page } = await open(
      (await view(await edited('v.vertex.yml', 'is_primary: true', 'is_primary: false'))).url,
    );
    await find(page, 'v', '#0');
    await drawPath(page, 'c', 'v – e → v');
    expect(await texts(page, '.found-path li')).toEqual(['#0', '#1', '#2']);
  });

  test('draws no line behind a vertex of a small star, and marks an empty key', async () => {
    const keys = ['', ...Array.from({ length: 19 }, (_, at) => 'x'.repeat(at + 1))];
    const folder = await written(
      named(['hub', ...keys]),
      keys.map((to) => ({ from: 'hub', to })),
    );
    const { page } = await open(`${(await view(folder)).url}#explore?type=v&key=hub`);
    expect(await texts(page, '.drawing .blank text')).toEqual(['empty']);
    const crossings = await page.locator('.drawing svg').evaluate((svg) => {
      const centres = [...svg.querySelectorAll('.vertex')].map(
        ({ transform }) => transform.baseVal[0].matrix,
      );
      const points = [...svg.querySelectorAll('.edge')].flatMap((line) =>
        Array.from({ length: 50 }, (_, at) => line.getPointAtLength((at / 50) * line.getTotalLength())),
      );
      const radius = svg.querySelector('circle').r.baseVal.value;
      return points.filter(({ x, y }) => centres.some(({ e, f }) => Math.hypot(x - e, y - f) < radius))
        .length;
    });
    expect(crossings).toBe(0);
  });

  test('gives undirected edges between two types no direction, and a small mean its digits', async () => {
    const folder = tempFolder();
    await new GraphWriter()
      .putVertexData('v', named('abcdefghijklmnopqrstuvwxy'))
      .putVertexData('w', named('z'))
      .putEdgeData(['v', 'e', 'w'], linked('az'), { directed: false })
      .write(folder);
    const { page } = await open(`${(await view(folder)).url}#degrees`);
    expect(await texts(page, 'main h2')).toEqual(['Degree of v', 'Degree of w']);
    expect(await texts(page, '.figures div')).toContain('mean0.04');
  });

  test('shows the version that the address names, after Back too, and leads on from a pruned one', async () => {
    const folder = await people(['ab'], { keepVersions: 3 });
    const add = (id) => updateGraph(folder, new GraphChanges().upsertVertices('v', named(id)));
    await add('e');
    const { url } = await view(folder, '--at', '1');
    const { page } = await open(`${url}#versions`);
    const shows = (version) => page.locator('hgroup p', { hasText: `version ${version}` }).waitFor();
    await page.getByRole('button', { name: 'Show the newest' }).click();
    await shows(2);
    await page.evaluate(() => history.back());
    await shows(1);
    await page.goto(`${url}?at=newest`);
    await shows(2);
    await add('f');
    await openTab(page, 'Versions');
    await page.getByRole('link', { name: 'Open version 3' }).click();
    await shows(3);

    await pruneVersions(folder, { keep: 1 });
    await page.goto(url);
    expect(await page.locator('.error').textContent()).toContain('does not keep version 1');
    await page.getByRole('button', { name: 'Show the newest' }).click();
    await shows(3);
  });

  test('shows nothing else in place of a type, a page or a version that does not exist', async () => {
    const { url } = await view(await people(['ab']));
    const { page } = await open(url);
    for (const [address, message] of [
      ['#tables?type=x', 'There is no vertex type "x"; the choices are "v"'],
      ['#tables?edge=v:f:v', 'There is no edge type "v:f:v"; did you mean "v:e:v"?'],
      ['#degrees?edge=e', 'There is no edge type "e"; the choices are "v:e:v"'],
      ['#explore?type=V&key=a', 'There is no vertex type "V"; did you mean "v"?'],
      ['#search?type=x&text=a', 'There is no vertex type "x"; the choices are "v"'],
      ['#table', 'There is no page "table"; did you mean "tables"?'],
    ]) {
      await navigate(page, () => page.goto(url + address));
      expect(await texts(page, 'main > *')).toEqual([message]);
    }
    await page.goto(`${url}?at=7`);
    expect(await page.locator('.error').textContent()).toContain('does not keep version 7');
  });

  /** Tells of a newer version, lists what it changed, and opens the earlier one again. */
  async function walkVersions(location) {
    const rated = ['a', 'b', 'c'].map((id, rank) => ({ id, rank }));
    await new GraphWriter()
      .putVertexData('v', rated)
      .putEdgeData(['v', 'e', 'v'], linked('ab', 'bc'))
      .write(location, { keepVersions: 3 });
    const { page } = await open(`${(await view(location)).url}#tables`);
    const first = [
      ['0', 'a', '0'],
      ['1', 'b', '1'],
      ['2', 'c', '2'],
    ];
    expect(await rows(page)).toEqual(first);
    await updateGraph(
      location,
      new GraphChanges().deleteVertices('v', ['a']).upsertVertices('v', [{ id: 'b', rank: 7 }]),
    );
    expect(await texts(page, '.warning')).toEqual([
      'A newer version exists. This page still shows version 1. Show the newest',
    ]);
    await find(page, 'v', 'b');
    expect(await rows(page, 'section.group')).toEqual([['c'], ['a']]);
    await Promise.all([
      page.waitForEvent('load'),
      page.getByRole('button', { name: 'Show the newest' }).click(),
    ]);
    expect(await rows(page, 'aside')).toEqual([['c'], ['internal id', '1'], ['id', 'b'], ['rank', '7']]);

    await openTab(page, 'Versions');
    expect(await texts(page, 'main h2')).toEqual([
      expect.stringMatching(/^Version 2update · .* UTC · on this page$/),
      expect.stringMatching(/^Version 1/),
    ]);
    expect(await rows(page, '.card:first-child')).toEqual([
      ['v', '2', '-1'],
      ['v – e → v', '1', '-1'],
    ]);
    await page.getByRole('button', { name: 'Compare its rows with version 1' }).click();
    expect(await rows(page, '.changes')).toEqual([
      ['v', '0', '1', '1'],
      ['v – e → v', '0', '0', '1'],
    ]);
    await Promise.all([
      page.waitForEvent('load'),
      page.getByRole('link', { name: 'Open version 1' }).click(),
    ]);
    expect(await texts(page, '.warning')).toEqual([
      'This is version 1, which is not the newest. Show the newest',
    ]);
    await openTab(page, 'Tables');
    expect(await rows(page)).toEqual(first);
    await openTab(page, 'Layout');
    expect((await rows(page)).map(([name]) => name)).toContain('vertex/v/rank/');
  }

  test('walks the versions of an archive in a folder', () => walkVersions(tempFolder()));
  describeWithS3('on S3', (s3) => {
    test('walks the versions of an archive', async () => walkVersions(`${await s3.newBucket()}/g`));
  });

  test('keeps each tab at the version that it opened', async () => {
    const folder = await people(['ab'], { keepVersions: 2 });
    const { url } = await view(folder);
    const { page: earlier } = await open(url);
    await settled(earlier);
    await new GraphWriter().putVertexData('w', named('x')).write(folder, { overwrite: true });
    expect(await rows((await open(`${url}#tables`)).page)).toEqual([['0', 'x']]);
    await find(earlier, 'v', 'a');
    expect(await rows(earlier, 'section.group')).toEqual([['b']]);
  });
});
