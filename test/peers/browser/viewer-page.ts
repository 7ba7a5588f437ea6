// Drives the viewer's page, and reads what it shows.
import { join } from 'node:path';
import { expect } from 'vitest';
import { GraphWriter } from '../../../src/graphar.js';
import { graphar } from '../../support/cli.js';
import { tempFolder } from '../../support/temp.js';

export const settled = (page) =>
  page.waitForFunction(() => document.querySelector('main > *') && !document.querySelector('progress'));

/** The text of each match, once the page has read all that it asked for. */
export async function texts(page, selector) {
  await page.locator(selector).first().waitFor({ state: 'attached' });
  await settled(page);
  return page.locator(selector).allTextContents();
}

/** The cells of a table's rows. A mark, as opposed to text, is put in angle brackets. */
export async function rows(page, within = 'main') {
  await texts(page, `${within} tbody tr`);
  const cellsOf = (rows) =>
    rows.map(({ cells }) =>
      [...cells].map((cell) => (cell.querySelector('.mark') ? `<${cell.textContent}>` : cell.textContent)),
    );
  return page.locator(`${within} tbody tr`).evaluateAll(cellsOf);
}

/** Follows a link or sends a form, and waits for the view to be replaced. */
export async function navigate(page, action) {
  const old = await page.waitForSelector('main > *');
  await action();
  await page.waitForFunction((old) => !old.isConnected, old);
}

export const openTab = (page, name) =>
  navigate(page, () => page.locator('nav').getByRole('link', { name, exact: true }).click());

export async function find(page, type, key) {
  const form = page.locator('search');
  await form.getByLabel('Vertex type').selectOption(type);
  await form.getByLabel('Key or text').fill(key);
  await navigate(page, () => form.getByRole('button', { name: 'Find' }).click());
  await settled(page);
}

export async function written(vertices, edges, { directed, ...layout } = {}) {
  const folder = tempFolder();
  await new GraphWriter()
    .putVertexData('v', vertices)
    .putEdgeData(['v', 'e', 'v'], edges, { directed })
    .write(folder, layout);
  return folder;
}

/** Every vertex of the drawing with its place, and every line. */
export async function picture(page) {
  await texts(page, '.drawing .vertex');
  return page.locator('.drawing svg').innerHTML();
}

/** Opens a group of the selected vertex's edges, and selects a neighbour in it. */
export async function walkTo(page, group, name) {
  const details = page.locator('aside details', { has: page.locator('summary', { hasText: group }) });
  if ((await details.getAttribute('open')) === null) await details.locator('summary').click();
  await details.getByRole('button', { name, exact: true }).click();
  await settled(page);
}

export async function drawPath(page, text, along) {
  const form = page.locator('aside details', { hasText: 'Shortest path from here' });
  if ((await form.getAttribute('open')) === null) await form.locator('summary').click();
  await form.getByLabel('Path to').fill(text);
  await form.getByLabel('Along').selectOption({ label: along });
  await form.getByRole('button', { name: 'Draw the path' }).click();
  await settled(page);
}

export function airRoutes(data) {
  const out = tempFolder();
  const files = ['--vertices', join(data, 'nodes.csv'), '--edges', join(data, 'edges.csv')];
  expect(graphar(['import', ...files, '--out', out])).toMatchObject({ status: 0 });
  return out;
}
