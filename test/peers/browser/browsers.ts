import { existsSync } from 'node:fs';
import { type Browser, chromium, firefox } from 'playwright-core';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { describeUnless } from '../../support/needs.js';

/**
 * A suite with headless Chromium. Within its tests, the argument of `body` opens a URL and gives the `page`,
 * every URL that it `requested`, and its `complaints`: uncaught errors, and warnings and errors on the console.
 */
export const describeWithChromium = suiteWith(
  'Chromium',
  (executablePath) => chromium.launch({ executablePath }),
  [
    '/usr/bin/chromium',
    '/usr/bin/chromium-browser',
    '/usr/bin/google-chrome',
    '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
    chromium.executablePath(),
  ],
);

/**
 * The same with Mozilla's own Firefox, over WebDriver BiDi. Without DNS, it cannot call its maker's services.
 * Playwright is pinned, since from 1.65 it sends a command that Firefox 153 does not know.
 */
export const describeWithFirefox = suiteWith(
  'Firefox',
  (executablePath) =>
    firefox.launch({
      executablePath,
      channel: 'moz-firefox',
      firefoxUserPrefs: { 'network.dns.disabled': true },
    }),
  ['/usr/bin/firefox-esr', '/usr/bin/firefox', '/Applications/Firefox.app/Contents/MacOS/firefox'],
);

function suiteWith(product, launch, usualPlaces) {
  const variable = product.toUpperCase();
  const executablePath = (process.env[variable] ? [process.env[variable]] : usualPlaces).find(existsSync);
  const missing = !executablePath && `there is no ${product}; install it, or set ${variable} to its path`;
  return (name, body) =>
    describeUnless(missing, name, () => {
      let browser: Browser;
      beforeAll(async () => {
        browser = await launch(executablePath);
      });
      afterAll(() => browser?.close());

      body(async (url, options) => {
        const page = await browser.newPage(options);
        onTestFinished(() => page.close());
        page.setDefaultTimeout(90_000);
        const [requested, complaints] = [[], []];
        page.on('request', (request) => requested.push(request.url()));
        page.on('pageerror', (error) => complaints.push(error.message));
        page.on('console', (message) => {
          // The library looks for optional files, and the browser logs each miss.
          const isMiss = message.text().includes('status of 404');
          if (['warning', 'error'].includes(message.type()) && !isMiss) complaints.push(message.text());
        });
        await page.goto(url);
        return { page, requested, complaints };
      });
    });
}
