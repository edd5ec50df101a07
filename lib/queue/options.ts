// These options are kept apart from the connection code, whose types need the optional packages.
import { badArgument, checkString } from '../core/check';

export interface QueueOptions {
  /** The Redis server, as a `redis://` or `rediss://` URL. */
  redis: string;
  /** The queue's name, so that several groups of workers can share one server. The default is `'tristim'`. */
  name?: string;
}

export function queueName({ name = 'tristim' }: QueueOptions): string {
  if (!/^[^:]+$/.test(checkString('name', name)))
    throw badArgument('ERR_INVALID_VALUE', 'name', 'text without a colon', name);
  return name;
}
