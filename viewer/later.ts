import { GoneError } from './ask.js';
import { type Child, fill, html, update } from './dom.js';
import { errorText, reopenButton } from './parts.js';
import type { Call } from './worker/open.js';

/**
 * Shows progress until `load` gives what replaces it. The user can cancel it. After that or a failure, the user can
 * try again or take the `alternative`.
 */
export function later(
  signal: AbortSignal,
  load: (call: Call) => Promise<Child>,
  alternative?: Child,
): HTMLElement {
  const slot = html('div', { class: 'slot' });
  const start = async () => {
    const cancelled = new AbortController();
    const bar = html('progress', { 'aria-label': 'Reading' });
    const cancel = html('button', { click: () => cancelled.abort() }, 'Cancel');
    fill(slot, html('div', { class: 'waiting' }, bar, cancel));
    try {
      const onProgress = (fraction: number) => update(bar, { value: Number.isFinite(fraction) && fraction });
      fill(slot, await load({ signal: AbortSignal.any([signal, cancelled.signal]), onProgress }));
    } catch (error) {
      const reason = cancelled.signal.aborted
        ? html('p', { role: 'status' }, 'Cancelled.')
        : errorText(error);
      const again =
        error instanceof GoneError ? reopenButton() : html('button', { click: start }, 'Try again');
      fill(slot, html('div', { class: 'failed' }, reason, again, alternative));
    }
  };
  void start();
  return slot;
}
