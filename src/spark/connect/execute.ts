import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { GraphArError } from '../../errors.js';
import type { SparkChannel } from './channel.js';
import { failureOf, withRootCause } from './failure.js';
import {
  type Caller,
  type ExecuteResponse,
  errorDetailsRequest,
  executeRequest,
  interruptRequest,
  readExecuteResponse,
  readInterruptedCount,
  readRootCause,
  reattachRequest,
  releaseExecuteRequest,
  type SparkStatement,
} from './messages.js';
import type { Retries } from './retry.js';

/** The time limit of a call that only tidies up. If it fails, Spark later does the same by itself. */
export const TIDY_LIMIT_MS = 5000;
const INTERRUPT_LIMIT_MS = 2000;
const INTERRUPT_PAUSE_MS = 250;

/**
 * Runs a statement at most once and yields each response once, however often the connection drops.
 * Leaving early, by the signal of `retries` or otherwise, interrupts the job on the server.
 */
export async function* execute(
  channel: SparkChannel,
  caller: Caller,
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
        ? reattachRequest(caller, operationId, lastResponseId)
        : executeRequest(caller, operationId, statement);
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
    throw await explainFailure(channel, caller, error);
  } finally {
    if (!complete && !failed) await interrupt(channel, caller, operationId, lastResponseId !== undefined);
    // This also ends a job that is still running.
    await channel.call(releaseExecuteRequest(caller, operationId), TIDY_LIMIT_MS).catch(() => {});
  }
}

/** Tries again while the connection is down, or while the statement may still be on its way. */
async function interrupt(channel: SparkChannel, caller: Caller, operationId: string, arrived: boolean) {
  const deadline = Date.now() + INTERRUPT_LIMIT_MS;
  for (; Date.now() < deadline; await sleep(INTERRUPT_PAUSE_MS)) {
    const answer = await channel.call(interruptRequest(caller, operationId), TIDY_LIMIT_MS).catch(() => {});
    if (answer && (arrived || readInterruptedCount(answer) > 0)) return;
  }
}

async function explainFailure(channel: SparkChannel, caller: Caller, error: unknown): Promise<unknown> {
  const errorId = failureOf(error)?.errorId;
  if (!errorId) return error;
  const details = await channel.call(errorDetailsRequest(caller, errorId), TIDY_LIMIT_MS).catch(() => {});
  const rootCause = details && readRootCause(details);
  return rootCause ? withRootCause(error as GraphArError, rootCause, channel.address) : error;
}
