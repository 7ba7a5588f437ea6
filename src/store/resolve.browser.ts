import { GraphArError } from '../errors.js';
import { HttpStore } from './http.js';
import { displayLocation, isHttp, isUrl } from './location.js';
import type { Store } from './store.js';

/** A URL as it is; anything else resolved against the page, as a link would be. */
export function absoluteLocation(location: string | URL): string {
  const text = String(location);
  const page = globalThis.document?.baseURI ?? globalThis.location?.href;
  return !isUrl(text) && URL.canParse(text, page) ? new URL(text, page).href : text;
}

/** The store for a location that was given without one. */
export function defaultStore(location: string): Store {
  if (isHttp(location)) return new HttpStore();
  const reason = 'in a browser, only http(s) URLs can be opened without the option "store"';
  throw new GraphArError('UNSUPPORTED', reason, { file: displayLocation(location) });
}
