import type { CallOptions, Progress } from '../runtime/index.js';
import type { WriteReport } from '../writer/index.js';
import { clearStatus, counted, formatCount, print, printMessage, showStatus } from './output.js';

const REDRAW_MS = 100;

/** Runs a library call with progress on a terminal. Ctrl-C asks it to stop; a second one ends the process. */
export async function runCall<Result>(call: (options: CallOptions) => Promise<Result>): Promise<Result> {
  const controller = new AbortController();
  const stop = () => (controller.signal.aborted ? process.exit(130) : controller.abort());
  process.on('SIGINT', stop).on('SIGTERM', stop);
  try {
    return await call({
      signal: controller.signal,
      onWarning: printWarning,
      onProgress: process.stderr.isTTY ? progressMeter() : undefined,
    });
  } finally {
    process.off('SIGINT', stop).off('SIGTERM', stop);
    clearStatus();
  }
}

export function printWarning(message: string): void {
  printMessage(`warning: ${message}`);
}

export function printReport({ vertices, edges, skippedEdges, createdVertices, badRows }: WriteReport): void {
  const lines = [
    ...Object.entries(vertices).map(([type, count]) => `${type}: ${counted(count, 'vertices')}`),
    ...Object.entries(edges).map(([type, count]) => `${type}: ${counted(count, 'edges')}`),
    skippedEdges > 0 && `skipped ${counted(skippedEdges, 'edges')} with a missing endpoint`,
    createdVertices > 0 && `created ${counted(createdVertices, 'vertices')} from edges`,
    badRows > 0 && `set aside ${counted(badRows, 'bad rows')}`,
  ];
  for (const line of lines) if (line) print(line);
}

/** One line for a stage that has run for `seconds`. */
export function describeProgress({ stage, subject, rows, fraction }: Progress, seconds: number): string {
  const left = fraction ? Math.round((seconds * (1 - fraction)) / fraction) : undefined;
  return [
    subject ? `${stage} ${subject}` : stage,
    fraction !== undefined && `${Math.floor(fraction * 100)}%`,
    rows > 0 && `${formatCount(rows)} rows`,
    rows > 0 && seconds > 0 && `${formatCount(rows / seconds)} rows/s`,
    left !== undefined && `${Math.floor(left / 60)}:${String(left % 60).padStart(2, '0')} left`,
  ]
    .filter(Boolean)
    .join('  ');
}

function progressMeter(): (progress: Progress) => void {
  let current = '';
  let [started, reported, drawn] = [0, performance.now(), 0];
  return (progress) => {
    const [now, step] = [performance.now(), `${progress.stage} ${progress.subject}`];
    // A stage first reports after it has done some work, so it is timed from the last report of the stage before.
    if (step !== current) [current, started, drawn] = [step, reported, 0];
    reported = now;
    if (now - drawn < REDRAW_MS) return;
    drawn = now;
    showStatus(describeProgress(progress, (now - started) / 1000));
  };
}
