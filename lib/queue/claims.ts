// Each output belongs to the job that was last submitted for it. Any other job must leave it alone.
import { createHash } from 'node:crypto';

import type { Redis } from 'ioredis';

/** Claims, and the records of finished jobs, are kept for this many seconds. */
export const KEPT_SECONDS = 7 * 24 * 3600;
/** The owner that is recorded for the outputs of cancelled jobs. */
export const CANCELLED = 'cancelled';

export interface Claim {
  /** A job's id, or {@link CANCELLED}. */
  owner: string;
  /** When the claim was made, in milliseconds, by the clock of the machine that made it. */
  time: number;
}

export function hashOf(text: string): string {
  return createHash('sha256').update(text).digest('hex');
}

export class Claims {
  constructor(
    private readonly connection: Redis,
    private readonly queueName: string,
  ) {}

  #keyOf(output: string, kind: 'claim' | 'written' = 'claim'): string {
    return `tristim:${this.queueName}:${kind}:${hashOf(output)}`;
  }

  async set(output: string, { owner, time }: Claim): Promise<void> {
    await this.connection.set(this.#keyOf(output), `${time} ${owner}`, 'EX', KEPT_SECONDS);
  }

  async get(output: string): Promise<Claim | undefined> {
    const [time, owner] = (await this.connection.get(this.#keyOf(output)))?.split(' ') ?? [];
    return owner === undefined ? undefined : { owner, time: Number(time) };
  }

  /**
   * Records the modification time of a file that a worker is about to publish, to tell it from a file that anybody else
   * writes.
   */
  async noteWritten(output: string, modified: number): Promise<void> {
    await this.connection.set(this.#keyOf(output, 'written'), modified, 'EX', KEPT_SECONDS);
  }

  async wasWrittenByWorker(output: string, modified: number): Promise<boolean> {
    return (await this.connection.get(this.#keyOf(output, 'written'))) === String(modified);
  }
}

/** Says why a job may no longer write an output that `claim` holds. */
export function explainClaim({ owner }: Claim): string {
  return owner === CANCELLED ? 'its job was cancelled' : 'a newer grade of the same output was submitted';
}
