import { runtimeInfo } from './runtime';

/** Most codecs use one core, so several files are processed at once. More than this would only use more memory. */
export const MOST_AT_ONCE = 4;

/**
 * Returns one more than the thread count, so that work is ready while a file is read or written. With one thread it
 * returns 1, to stay on one core.
 */
export function filesAtOnce(): number {
  const { threads } = runtimeInfo();
  return threads === 1 ? 1 : Math.min(threads + 1, MOST_AT_ONCE);
}

/**
 * Processes the items in a few concurrent lanes. `createLane` makes the function that handles a lane's items, one at a
 * time. After a failure no more items start, and the error is thrown once the running ones have finished.
 */
export async function inLanes<Item>(
  items: readonly Item[],
  createLane: () => (item: Item, index: number) => Promise<void>,
): Promise<void> {
  const waiting = items.entries();
  const failures: unknown[] = [];
  const lane = async (): Promise<void> => {
    const work = createLane();
    for (const [index, item] of waiting) {
      if (failures.length > 0) return;
      await work(item, index).catch((error: unknown) => failures.push(error));
    }
  };
  await Promise.all(Array.from({ length: filesAtOnce() }, lane));
  if (failures.length > 0) throw failures[0];
}

/**
 * Runs `work` on a few items at once, and yields the results in order. It always waits for the work that it started.
 */
export async function* mapConcurrently<Item, Result>(
  items: Iterable<Item> | AsyncIterable<Item>,
  work: (item: Item, index: number) => Promise<Result>,
): AsyncGenerator<Result> {
  const limit = filesAtOnce();
  const running: Promise<Result>[] = [];
  let index = 0;
  try {
    for await (const item of items) {
      const result = work(item, index++);
      // A failure is thrown when its turn comes.
      result.catch(() => undefined);
      if (running.push(result) === limit) yield await running.shift()!;
    }
    while (running.length > 0) yield await running.shift()!;
  } finally {
    await Promise.allSettled(running);
  }
}
