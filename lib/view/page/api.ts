import { type Calls, unpack } from '../protocol';

export async function call<Name extends keyof Calls>(
  name: Name,
  request: Parameters<Calls[Name]>[0],
): Promise<ReturnType<Calls[Name]>> {
  const response = await fetch(name + location.search, { method: 'POST', body: JSON.stringify(request) }).catch(() => {
    throw new Error('tristim view has stopped. Start it again, and open the new address.');
  });
  if (!response.ok) throw new Error(await response.text());
  return unpack(await response.arrayBuffer()) as ReturnType<Calls[Name]>;
}

/**
 * Returns a function that runs `work`. Calls that arrive while it runs are answered by one more run, so a slider never builds
 * up a queue. The promise resolves once `work` has caught up.
 */
export function catchingUp(work: () => Promise<void>): () => Promise<void> {
  let running: Promise<void> | undefined;
  let isBehind = false;
  const run = async (): Promise<void> => {
    try {
      while (isBehind) {
        isBehind = false;
        await work();
      }
    } finally {
      running = undefined;
    }
  };
  return () => {
    isBehind = true;
    return (running ??= run());
  };
}
