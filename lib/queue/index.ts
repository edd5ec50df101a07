export type { StillSettings } from '../grade/still';
export { cancelQueue } from './cancel';
export type { QueueOptions } from './options';
export { queueStatus, type QueueStatus } from './status';
export { submitBatch, type SubmitOptions } from './submit';
export type * from './types';
export { startWorker, type Worker, type WorkerOptions } from './worker';
