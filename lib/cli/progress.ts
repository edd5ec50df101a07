import type { GenericFormatter, MultiBar, SingleBar } from 'cli-progress';

const BAR_WIDTH = 30;
/** Work that ends sooner than this shows no bar, and never loads the progress bar library. */
const DELAY_MS = 200;

function clock(seconds: number): string {
  const whole = Math.round(seconds);
  return `${Math.floor(whole / 60)}:${String(whole % 60).padStart(2, '0')}`;
}

/** Formats a progress bar with the time remaining, or with the time taken once it is full. */
export function progressLine(label: string, fraction: number, elapsedSeconds: number): string {
  const filled = Math.round(fraction * BAR_WIDTH);
  let time = fraction > 0 ? `${clock((elapsedSeconds * (1 - fraction)) / fraction)} left` : '';
  if (fraction >= 1) time = `took ${clock(elapsedSeconds)}`;
  return `${label} ${'█'.repeat(filled)}${'░'.repeat(BAR_WIDTH - filled)} ${String(Math.floor(fraction * 100)).padStart(3)}% ${time}`;
}

type OnProgress = (fraction: number) => void;
/** Adds a bar for one job, which is shown until it is full, and returns the function that updates it. */
export type AddBar = (label: string) => OnProgress;

interface Task {
  label: string;
  started: number;
  fraction: number;
  bar?: SingleBar;
}

/** Shows one bar for the overall progress, and under it one for each running job. */
class Bars {
  readonly #whole: Task;
  readonly #jobs = new Set<Task>();
  #display?: MultiBar;

  constructor(label: string) {
    this.#whole = { label, started: performance.now(), fraction: 0 };
  }

  readonly onProgress: OnProgress = (fraction) => (this.#whole.fraction = fraction);

  readonly addBar: AddBar = (label) => {
    const job = { label: label.padEnd(this.#whole.label.length), started: performance.now(), fraction: 0 };
    this.#jobs.add(job);
    this.#arrange();
    return (fraction) => {
      job.fraction = fraction;
      if (fraction >= 1) this.#remove(job);
    };
  };

  show(): void {
    // eslint-disable-next-line @typescript-eslint/no-require-imports, @typescript-eslint/consistent-type-imports -- loaded on use
    const { MultiBar } = require('cli-progress') as typeof import('cli-progress');
    const format: GenericFormatter = (_options, _params, { task }: { task: Task }) =>
      // A line that wrapped would leave the cursor on the wrong row.
      progressLine(task.label, task.fraction, (performance.now() - task.started) / 1000).slice(
        0,
        (process.stderr.columns || 80) - 1,
      );
    this.#display = new MultiBar({ format, stream: process.stderr, forceRedraw: true, linewrap: true });
    // The cursor rests on the first bar, so that a warning printed meanwhile lands above them all.
    const { terminal } = this.#display as unknown as { terminal: { cursorRelativeReset(): void } };
    this.#display.on('redraw-post', () => terminal.cursorRelativeReset());
    this.#arrange();
  }

  stop(): void {
    for (const job of this.#jobs) this.#remove(job);
    this.#display?.stop();
  }

  #remove(job: Task): void {
    if (this.#jobs.delete(job) && job.bar) this.#display?.remove(job.bar);
  }

  #arrange(): void {
    for (const task of [this.#whole, ...this.#jobs]) task.bar ??= this.#display?.create(1, 0, { task });
  }
}

/** Shows bars on stderr while `work` runs, if that is a terminal. */
export async function withProgress<Result>(
  label: string,
  work: (onProgress: OnProgress, addBar: AddBar) => Promise<Result>,
): Promise<Result> {
  const bars = new Bars(label);
  const timer = process.stderr.isTTY ? setTimeout(() => bars.show(), DELAY_MS) : undefined;
  try {
    return await work(bars.onProgress, bars.addBar);
  } finally {
    clearTimeout(timer);
    bars.stop();
  }
}
