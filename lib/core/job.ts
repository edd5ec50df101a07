import type { Calls, Jobs, NativeError } from '../../typings/addon';
import { addon } from './addon';
import { createError, isTristimError, messageOf } from './errors';
import { beginTask, onAbort, type TaskOptions, throwIfAborted } from './task';

/** Recreates a native error, so that it has the right class for its code and the caller's stack trace. */
function fromNative(error: unknown): Error {
  if (isTristimError(error)) return createError(error.code, error.message);
  return createError(
    (error as Error).name === 'RangeError' ? 'ERR_OUT_OF_MEMORY' : 'ERR_INTERNAL',
    messageOf(error),
    error,
  );
}

/** Runs a native job. It settles only once no thread touches the arguments' memory, even when aborted. */
export async function runJob<Name extends keyof Jobs>(
  name: Name,
  args: Parameters<Jobs[Name]>[0],
  options: TaskOptions,
): Promise<ReturnType<Jobs[Name]>> {
  beginTask(options);
  const { signal, onProgress } = options;
  const native = addon();
  let job = 0;
  let reported = 0;
  const callbackErrors: unknown[] = [];

  const report = (fraction: number): void => {
    if (fraction <= reported || callbackErrors.length > 0 || signal?.aborted) return;
    reported = fraction;
    try {
      onProgress?.(fraction);
    } catch (error) {
      callbackErrors.push(error);
      native.cancel(job);
    }
  };

  const stopListening = onAbort(signal, () => native.cancel(job));
  const { error, result } = await new Promise<{ error?: NativeError; result?: unknown }>((resolve) => {
    try {
      job = native.jobs[name](args, (error, result) => resolve({ error, result }), onProgress && report);
    } catch (error) {
      resolve({ error: error as NativeError });
    }
  });
  stopListening();

  if (!error) report(1);
  if (callbackErrors.length > 0) throw callbackErrors[0];
  throwIfAborted(signal);
  if (error) throw fromNative(error);
  return result as ReturnType<Jobs[Name]>;
}

/** Runs a native function that returns at once. */
export function callNative<Name extends keyof Calls>(
  name: Name,
  args: Parameters<Calls[Name]>[0],
): ReturnType<Calls[Name]> {
  try {
    return addon().calls[name](args) as ReturnType<Calls[Name]>;
  } catch (error) {
    throw fromNative(error);
  }
}
