// The viewer with a keyboard alone, on a narrow screen, and as axe judges it.
import axe from 'axe-core';
import { expect, test } from 'vitest';
import { GraphChanges, updateGraph } from '../../../src/graphar.js';
import { view } from '../../support/viewer.js';
import { describeWithChromium } from './browsers.js';
import { navigate, rows, settled, texts, written } from './viewer-page.js';

const [LONG_KEY, LONG_TEXT] = [`k${'ey'.repeat(150)}!`, `${'A long note. '.repeat(300)}The end.`];
const NARROW = { viewport: { width: 390, height: 800 } };

/** A hub with 120 neighbours, of which the first has a long key and a long text on its edge, in two versions. */
async function viewHub() {
  const keys = [LONG_KEY, ...Array.from({ length: 119 }, (_, at) => `n${at}`)];
  const vertices = ['hub', ...keys].map((id) => ({
    id,
    note: id === 'hub' ? LONG_TEXT : null,
    size: id.length,
  }));
  const edges = keys.map((to) => ({ from: 'hub', to, note: to === LONG_KEY ? LONG_TEXT : '', weight: 1 }));
  const folder = await written(vertices, edges, { keepVersions: 2 });
  await updateGraph(folder, new GraphChanges().upsertVertices('v', [{ id: 'n1', size: 0 }]));
  return (await view(folder)).url;
}

const focusedName = (page) =>
  page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent);

/** Presses Tab until the control of this name has the focus, and then the key. */
async function tabTo(page, name, key = 'Enter') {
  for (let presses = 0; !(await focusedName(page)).startsWith(name); presses++) {
    if (presses > 300) throw new Error(`the Tab key does not reach "${name}"`);
    await page.keyboard.press('Tab');
  }
  if (key) await page.keyboard.press(key);
}

describeWithChromium('the viewer', (open) => {
  test.each([
    ['light', NARROW],
    ['dark', {}],
  ])('fits the screen on every page, where axe finds no serious fault; %s', async (colorScheme, size) => {
    const url = await viewHub();
    const { page } = await open(url, { ...size, colorScheme });
    await page.evaluate(axe.source);
    for (const address of [
      ...['layout', 'tables', 'tables?edge=v:e:v', 'degrees', 'explore', 'versions', 'schema', 'nothing'],
      ...[
        'search?text=n1&all=1',
        `explore?type=v&key=hub&path=${encodeURIComponent(`type=v&key=${LONG_KEY}`)}`,
      ],
    ]) {
      await navigate(page, () => page.goto(`${url}#${address}`));
      await settled(page);
      const faults = await page.evaluate(async () => {
        for (const details of document.querySelectorAll('details')) details.open = true;
        await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
        const { violations } = await globalThis.axe.run();
        const serious = violations.filter(({ impact }) => ['serious', 'critical'].includes(impact));
        const cut = [...document.querySelectorAll('html, .text')].filter(
          (one) => one.scrollWidth > one.clientWidth,
        );
        return [
          ...serious.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`),
          ...cut.map(({ tagName }) => `${tagName} is too wide`),
        ];
      });
      expect([address, faults]).toEqual([address, []]);
    }
  });

  test('works with the keyboard alone, which keeps its place and reaches whole values', async () => {
    const { page } = await open(await viewHub(), NARROW);
    const goTo = async (name, key) => {
      await navigate(page, () => tabTo(page, name, key));
      await settled(page);
    };
    await settled(page);
    await goTo('Layout');
    await tabTo(page, 'FolderHolds', 'ArrowRight');
    await page.waitForFunction(() => document.activeElement.scrollLeft > 0);

    await goTo('Tables');
    await tabTo(page, 'Next page');
    await page.keyboard.press('Enter');
    expect([(await rows(page))[0][0], await focusedName(page)]).toEqual(['100', 'Next page']);
    await page.keyboard.press('Shift+Tab');
    await page.keyboard.press('Shift+Tab');
    await page.keyboard.press('Shift+Tab');
    await page.keyboard.press('Shift+Tab');
    await goTo('Table', 'ArrowDown');
    expect(await focusedName(page)).toBe('Table');
    await tabTo(page, `All ${LONG_KEY.length} characters`);
    await tabTo(page, 'All 3,908 characters');
    expect(await texts(page, 'tbody tr:first-child .text')).toEqual(['hub', LONG_KEY, LONG_TEXT, '1']);

    await goTo('Versions');
    await tabTo(page, 'Compare its rows');
    expect((await rows(page, '.changes'))[0]).toEqual(['v', '0', '1', '0']);
    await goTo('Degrees');
    await goTo('hub');
    const shownPart = () => page.locator('.drawing svg').getAttribute('viewBox');
    const fitted = await shownPart();
    await tabTo(page, 'The neighbourhood', '+');
    expect(await shownPart()).not.toBe(fitted);
    await tabTo(page, 'Fit');
    expect(await shownPart()).toBe(fitted);

    const isInPanel = () =>
      page.evaluate(() => document.querySelector('aside').contains(document.activeElement));
    await tabTo(page, 'Show more');
    expect([(await rows(page, 'section.group')).length, await isInPanel()]).toEqual([120, true]);
    await tabTo(page, 'e to v');
    await tabTo(page, 'n0');
    expect([await texts(page, 'aside h2 .text'), await isInPanel()]).toEqual([['n0'], true]);
    await tabTo(page, 'Shortest path from here');
    await tabTo(page, 'Path to', null);
    await page.keyboard.type('n7');
    for (const key of ['Tab', 'Tab', 'Space', 'Tab', 'Enter']) await page.keyboard.press(key);
    expect(await texts(page, '.found-path li')).toEqual(['n0', 'hub', 'n7']);
    await tabTo(page, 'Key or text', null);
    await page.keyboard.type('n5');
    await goTo('Key or text');
    expect(await texts(page, 'aside h2 .text')).toEqual(['n5']);
  });
});
