import type { Format } from '../shared/format.js';

/** Excel's workbook, whose sheets are tables. */
export const xlsx = {
  zipped: { member: 'xl/workbook.xml', load: async () => (await import('./workbook.js')).readWorkbook },
} as const satisfies Format;
