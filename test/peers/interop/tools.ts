// The tools that people save their tables with, in one Python environment.
import { pythonWith } from '../../support/python.js';

export const { python, missing } = pythonWith([
  'duckdb==2.0.1',
  'networkx==3.6.1',
  'numpy==2.4.6',
  'pandas==3.1.2',
  'polars==2.2.0',
  'pyarrow==26.0.1',
]);
