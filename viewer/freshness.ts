import type { Freshness } from '../src/cli/view/protocol.js';
import { ask } from './ask.js';
import { fill, html } from './dom.js';
import { reopenButton } from './parts.js';
import type { Overview } from './worker/overview.js';

const ASK_EVERY_MS = 5000;

/** Says when the archive has moved on from what the page shows. It asks while the page is visible. */
export function freshnessNotice({ version, at }: Overview): HTMLElement {
  const texts = {
    superseded: at
      ? `This is version ${version}, which is not the newest.`
      : `A newer version exists. This page still shows version ${version}.`,
    gone: 'The archive has changed since this page opened it.',
  };
  const notice = html('div', { role: 'status' });
  let shown: Freshness = 'newest';
  const check = async () => {
    // A server that does not answer is reported when the user next asks for something.
    const now = document.hidden ? shown : await ask('freshness', { checksFiles: false }).catch(() => shown);
    if (now !== shown)
      fill(notice, now !== 'newest' && html('p', { class: 'warning' }, texts[now], ' ', reopenButton()));
    shown = now;
    if (now !== 'gone') setTimeout(check, ASK_EVERY_MS);
  };
  void check();
  return notice;
}
