import type { NativeImage } from './core';

interface ImagePair {
  a: NativeImage;
  b: NativeImage;
}

/** Each measure is undefined when no pixel, or no window, counts. */
export interface CompareJobs {
  nrmseSimilarity(args: ImagePair & { average: boolean }): number | undefined;
  /** Means come off in each cell. */
  correlate(args: ImagePair & { cellWidth: number; cellHeight: number }): number | undefined;
  meanSsim(args: ImagePair & { windowSize: number }): number | undefined;
  alignPieces(args: {
    a: Uint16Array;
    b: Uint16Array;
    pieceLength: number;
    /** Match, mismatch, gap opening and gap extension. */
    scores: number[];
    local: boolean;
  }): number;
}
