import type { NativeImage } from './core';

interface ImagePair {
  a: NativeImage;
  b: NativeImage;
}

/** Each measure is undefined if there is no pixel or window to compare. */
export interface CompareJobs {
  nrmseSimilarity(args: ImagePair & { average: boolean }): number | undefined;
  /** The mean of each cell is subtracted first. */
  correlate(args: ImagePair & { cellWidth: number; cellHeight: number }): number | undefined;
  meanSsim(args: ImagePair & { windowSize: number }): number | undefined;
  alignPieces(args: {
    a: Uint16Array;
    b: Uint16Array;
    pieceLength: number;
    /** The scores of a match, a mismatch, opening a gap and extending a gap. */
    scores: number[];
    local: boolean;
  }): number;
}
