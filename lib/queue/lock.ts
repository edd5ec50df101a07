// A worker's lock on a job. Without the lock another worker may have the job, so this one must write nothing.
import type { Job as QueuedJob } from 'bullmq';

export class LostLock extends Error {}

/** During long work, a worker checks this often that the work is still wanted. */
const CHECK_MS = 2000;

export class Lock {
  constructor(
    private readonly queued: QueuedJob,
    private readonly token: string,
    private readonly duration: number,
  ) {}

  /** Renews the lock, so that it is sure to last for what comes next. */
  async hold(): Promise<void> {
    const renewed = await this.queued.extendLock(this.token, this.duration).catch(() => 0);
    if (renewed !== 1) throw new LostLock(`this worker lost its lock on ${this.queued.id!}, and wrote nothing more`);
  }

  /** Runs `work`, and aborts it if the lock is lost or `checkWanted` throws. That error is then the one thrown. */
  async during<Result>(
    checkWanted: () => Promise<void>,
    work: (signal: AbortSignal) => Promise<Result>,
  ): Promise<Result> {
    const stop = new AbortController();
    const check = (): Promise<void> => this.hold().then(checkWanted);
    const timer = setInterval(() => void check().catch((error: unknown) => stop.abort(error)), CHECK_MS);
    try {
      return await work(stop.signal);
    } catch (error) {
      throw stop.signal.aborted ? stop.signal.reason : error;
    } finally {
      clearInterval(timer);
    }
  }
}
