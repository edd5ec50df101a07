// This folder is part of tristim/color too, so it runs in browsers and imports nothing from outside.

/**
 * Maps the option names of sharp, and of the tools in docs/migrating.md, to ours. The first that a function has is
 * suggested.
 */
const OTHER_TOOLS_NAMES: Record<string, readonly string[]> = {
  abortSignal: ['signal'],
  amountOfBrightParts: ['amount'],
  barcodeType: ['type'],
  bgColor: ['background'],
  blurRadius: ['blurSize'],
  colorCount: ['colors'],
  colorMetric: ['metric'],
  count: ['colors', 'clusters'],
  denoiseDiskSize: ['denoiseRadius'],
  frameRate: ['fps'],
  frameType: ['region'],
  fun: ['solver'],
  gaussianBlur: ['blurSize'],
  gradiantDiskSize: ['gradientRadius'],
  horizontalInterval: ['columns'],
  limitInputPixels: ['maxPixels'],
  localSequenceSize: ['chunkSize'],
  markerDiskSize: ['markerRadius'],
  maxColors: ['colors'],
  maxIter: ['maxIterations'],
  minimumSegmentSize: ['minSegmentSize'],
  n: ['factor', 'colors', 'clusters', 'k'],
  nClusters: ['clusters', 'colors', 'k'],
  normMode: ['norm'],
  numInterval: ['intervals'],
  numIter: ['iterations', 'maxIterations'],
  numSample: ['samples'],
  outfile: ['output'],
  outputFile: ['output'],
  overwrite: ['force'],
  randomState: ['seed'],
  rescaleFrameFactor: ['scale'],
  sampledFrameRate: ['every'],
  saveFrames: ['thumbnails'],
  skipOver: ['skip'],
  step: ['every'],
  stripAlpha: ['background'],
  thresholdError: ['epsilon'],
  totalFrames: ['limit'],
  vcodec: ['codec'],
  verticalInterval: ['rows'],
};

/** Shorter names than this turn up inside others by chance. */
const SHORTEST_PART = 4;

/** Makes `max_pixels`, `max-pixels` and `maxPixels` the same, and `colour` the same as `color`. */
function simplify(name: string): string {
  return name.toLowerCase().replace(/[_-]/g, '').replace('colour', 'color');
}

/** Counts the letters that must be added, removed, changed, or swapped with a neighbour. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const above = rows[i - 1]!;
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const edits = [above[j]! + 1, row[j - 1]! + 1, above[j - 1]! + Number(a[i - 1] !== b[j - 1])];
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) edits.push(rows[i - 2]![j - 2]! + 1);
      row.push(Math.min(...edits));
    }
    rows.push(row);
  }
  return rows[a.length]![b.length]!;
}

/** Returns the closest of `names`, allowing at most one edit for every three letters. */
export function nearestSpelling(name: string, names: readonly string[]): string | undefined {
  const typed = simplify(name);
  let nearest: string | undefined;
  let fewestEdits = Math.floor(typed.length / 3) + 1;
  for (const candidate of names) {
    const edits = editDistance(typed, simplify(candidate));
    if (edits < fewestEdits) [nearest, fewestEdits] = [candidate, edits];
  }
  return nearest;
}

function ourNameFor(name: string, names: readonly string[]): string | undefined {
  const entry = Object.entries(OTHER_TOOLS_NAMES).find(([theirs]) => simplify(theirs) === simplify(name));
  return entry?.[1].find((ours) => names.includes(ours));
}

/** Finds `ratio` for `sampleRatio`, and `lutStrength` for `strenght`. */
function sharingAWord(name: string, names: readonly string[]): string | undefined {
  const wordsOf = (text: string): string[] =>
    text.split(/[_-]|(?=[A-Z])/).filter((word) => word.length >= SHORTEST_PART);
  const typedWords = wordsOf(name);
  const whole = typedWords.map((word) => nearestSpelling(word, names)).find((found) => found !== undefined);
  return whole ?? names.find((candidate) => nearestSpelling(name, wordsOf(candidate)) !== undefined);
}

/** Returns the option among `names` that was probably meant by `name`, if there is a likely one. */
export function suggestOption(name: string, names: readonly string[]): string | undefined {
  return ourNameFor(name, names) ?? nearestSpelling(name, names) ?? sharingAWord(name, names);
}
