// The addon's own surface. Each subject declares its functions in a file beside this one.
import type { ConversionJobs } from './conversions';
import type { AnalysisJobs } from './analysis';
import type { BarcodeJobs } from './barcode';
import type { CompareJobs } from './compare';
import type { CoreCalls, CoreJobs } from './core';
import type { ExrJobs } from './exr';
import type { IoCalls, IoJobs } from './io';
import type { MatchCalls, MatchJobs } from './match';
import type { ShaderJobs } from './shader';
import type { SimJobs } from './sim';
import type { TransformCalls, TransformJobs } from './transform';
import type { VideoCalls, VideoJobs } from './video';

/** Functions that run off the JavaScript thread. They are typed as if they returned their result directly. */
export type Jobs = CoreJobs &
  ConversionJobs &
  IoJobs &
  ExrJobs &
  TransformJobs &
  ShaderJobs &
  MatchJobs &
  AnalysisJobs &
  VideoJobs &
  CompareJobs &
  BarcodeJobs &
  SimJobs;
/** Functions that return at once. */
export type Calls = VideoCalls & CoreCalls & IoCalls & TransformCalls & MatchCalls;

export interface NativeError extends Error {
  code?: string;
}

export type StartJob = (
  args: object,
  done: (error: NativeError | undefined, result?: unknown) => void,
  onProgress?: (fraction: number) => void,
) => number;

export interface Addon {
  jobs: Record<keyof Jobs, StartJob>;
  calls: Record<keyof Calls, (args: object) => unknown>;
  cancel(job: number): void;
  /** Cancels this thread's jobs, and waits until they have stopped using its memory. */
  close(): void;
}
