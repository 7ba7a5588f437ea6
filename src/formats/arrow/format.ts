import type { Format } from '../shared/format.js';

/** Arrow IPC files and streams. */
export const arrow = {
  tables: [
    {
      name: 'arrow',
      title: 'Arrow IPC',
      magic: /^(ARROW1\0|\xff{4})/,
      extensions: ['arrow', 'arrows', 'feather'],
      load: async () => (await import('./open.js')).openArrow,
    },
  ],
} as const satisfies Format;
