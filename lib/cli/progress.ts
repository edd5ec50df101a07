const BAR_WIDTH = 30;
/** Work that ends sooner shows no bar, and never loads the library for one. */
const DELAY_MS = 200;

function clock(seconds: number): string {
  const whole = Math.round(seconds);
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, '0')}`;
}

/** A bar's line, with the time remaining, and the time taken once it is full. */
export function progressLine(label: string, fraction: number, elapsedSeconds: number): string {
  const filled = Math.round(fraction * BAR_WIDTH);
  let time = fraction > 0 ? `${clock((elapsedSeconds * (1 - fraction)) / fraction)} left` : '';
  if (fraction >= 1) time = `took ${clock(elapsedSeconds)}`;
  return `${label} ${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ${String(Math.floor(fraction * 100)).padStart(3)}% ${time}`;
}

/** Shows a bar on stderr while `work` runs, if that is a terminal. */
export async function withProgress<Result>(
  label: string,
  work: (onProgress: (fraction: number) => void) => Promise<Result>,
): Promise<Result> {
  if (!process.stderr.isTTY) return work(() => undefined);
  const started = performance.now();
  let fraction = 0;
  let stop = (): void => undefined;
  const timer = setTimeout(() => {
    // eslint-disable-next-line @typescript-eslint/no-require-imports, @typescript-eslint/consistent-type-imports -- loaded on use
    const { SingleBar } = require('cli-progress') as typeof import('cli-progress');
    const format = (): string => progressLine(label, fraction, (performance.now() - started) / 1000);
    const bar = new SingleBar({ format, stream: process.stderr, forceRedraw: true, linewrap: true });
    bar.start(1, 0);
    stop = () => bar.stop();
  }, DELAY_MS);
  try {
    return await work((done) => (fraction = done));
  } finally {
    clearTimeout(timer);
    stop();
  }
}
