import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { GraphArError } from '../../errors.js';
import type { SparkChannel } from './channel.js';
import { failureOf, withRootCause } from './failure.js';
import {
  type ExecuteResponse,
  readExecuteResponse,
  readInterruptedCount,
  readRootCause,
  type SparkStatement,
} from './messages.js';
import type { Retries } from './retry.js';

const INTERRUPT_LIMIT_MS = 2000;
const INTERRUPT_PAUSE_MS = 250;

/**
 * Runs a statement at most once and yields each response once, however often the connection drops.
 * Leaving early, by the signal of `retries` or otherwise, interrupts the job on the server.
 */
export async function* execute(
  channel: SparkChannel,
  statement: SparkStatement,
  retries: Retries,
): AsyncGenerator<ExecuteResponse> {
  const operationId = randomUUID();
  let lastResponseId: string | undefined;
  let sent = false;
  let complete = false;
  let failed = false;
  try {
    while (!complete) {
      const reattaching: boolean = sent;
      const request = reattaching
        ? channel.requests.reattach(operationId, lastResponseId)
        : channel.requests.execute(operationId, statement);
      sent = true;
      try {
        // Spark ends a long stream without completing it, and expects us to reattach.
        for await (const bytes of channel.stream(request, retries.signal)) {
          const response = readExecuteResponse(bytes);
          lastResponseId = response.id;
          complete = response.complete;
          retries.reset();
          yield response;
        }
        retries.reset();
      } catch (error) {
        if (complete) break;
        const errorClass = failureOf(error)?.errorClass;
        const neverArrived =
          reattaching && lastResponseId === undefined && errorClass === 'INVALID_HANDLE.OPERATION_NOT_FOUND';
        if (neverArrived) sent = false;
        else if (errorClass !== 'INVALID_HANDLE.OPERATION_ALREADY_EXISTS') await retries.after(error);
      }
    }
  } catch (error) {
    failed = !retries.signal?.aborted;
    throw await explainFailure(channel, error);
  } finally {
    if (!complete && !failed) await interrupt(channel, operationId, lastResponseId !== undefined);
    // This also ends a job that is still running.
    await channel.tidy(channel.requests.releaseExecute(operationId));
  }
}

/** Tries again while the connection is down, or while the statement may still be on its way. */
async function interrupt(channel: SparkChannel, operationId: string, arrived: boolean) {
  const deadline = Date.now() + INTERRUPT_LIMIT_MS;
  for (; Date.now() < deadline; await sleep(INTERRUPT_PAUSE_MS)) {
    const answer = await channel.tidy(channel.requests.interrupt(operationId));
    if (answer && (arrived || readInterruptedCount(answer) > 0)) return;
  }
}

async function explainFailure(channel: SparkChannel, error: unknown): Promise<unknown> {
  const errorId = failureOf(error)?.errorId;
  if (!errorId) return error;
  const details = await channel.tidy(channel.requests.errorDetails(errorId));
  const rootCause = details && readRootCause(details);
  return rootCause ? withRootCause(error as GraphArError, rootCause, channel.address) : error;
}
