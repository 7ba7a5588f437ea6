// The script of a worker thread. A task's module loads when the task first runs.
import { TASK_MODULES } from 'generated:tasks';
import { parentPort } from 'node:worker_threads';
import { serveTasks } from './runtime/index.js';

if (parentPort) serveTasks(parentPort, TASK_MODULES);
