import { alignGlobal, alignLocal, brightnessString, convertImage, hueString } from '../../lib';
import { seededRandom } from '../support/images';
import { failure, instructionSets, withSimd, withThreads } from '../support/runtime';
import { imageOf, vectorsOf } from './vectors';

test.each(vectorsOf('compare_needleman_wunsch', 'compare_smith_waterman'))(
  '$id',
  async ({ fn, args, expect: wanted }) => {
    const aligning = (fn === 'compare_smith_waterman' ? alignLocal : alignGlobal)(
      args.str_barcode_1,
      args.str_barcode_2,
      {
        chunkSize: args.local_sequence_size,
        match: args.match_score,
        mismatch: args.mismatch_penal,
        gapOpen: args.gap_penal,
        gapExtend: args.extending_gap_penal,
        normalize: args.normalized,
      },
    );
    if (wanted.error) await expect(aligning).rejects.toHaveProperty('code');
    else expect(Math.abs((await aligning) - wanted.result.value)).toBeLessThanOrEqual(wanted.result.abs);
  },
);

test.each(vectorsOf('generate_hue_strings_from_color_barcode', 'generate_brightness_string_from_brightness_barcode'))(
  '$id, in 8 and 16 bits',
  async ({ args, expect: wanted }) => {
    const samples = await imageOf(args.color_barcode ?? args.brightness_barcode, true);
    for (const depth of ['uint8', 'uint16'] as const) {
      const spell = args.color_barcode ? hueString : brightnessString;
      expect(spell(await convertImage(samples, { depth }), { intervals: args.num_interval })).toBe(wanted.result.value);
    }
  },
);

const SCORES = [
  { match: 2, mismatch: -1, gapOpen: -0.5, gapExtend: -0.1 },
  { match: Math.SQRT2, mismatch: -Math.PI, gapOpen: -7 / 3, gapExtend: -1 / 7 },
];

/** Gotoh's recurrence, row by row. */
function plainAlignment(
  a: string,
  b: string,
  { match, mismatch, gapOpen, gapExtend }: (typeof SCORES)[number],
  local: boolean,
) {
  const edge = (count: number) => (local || count === 0 ? 0 : gapOpen + (count - 1) * gapExtend);
  const best = Float64Array.from({ length: b.length + 1 }, (_, j) => edge(j));
  const down = best.map(() => -Infinity);
  const floor = local ? 0 : -Infinity;
  let highest = 0;
  for (let i = 1; i <= a.length; i++) {
    let [diagonal, across] = [best[0], -1e300];
    best[0] = edge(i);
    for (let j = 1; j <= b.length; j++) {
      across = Math.max(across + gapExtend, best[j - 1] + gapOpen);
      down[j] = Math.max(down[j] + gapExtend, best[j] + gapOpen);
      const paired = diagonal + (a.charCodeAt(i - 1) === b.charCodeAt(j - 1) ? match : mismatch);
      diagonal = best[j];
      best[j] = Math.max(paired, across, down[j], floor);
      highest = Math.max(highest, best[j]);
    }
  }
  return local ? highest : best[b.length];
}

test('whole and fractional scores follow the recurrence on every instruction set, within a block and across several', async () => {
  const random = seededRandom(5);
  const text = (length: number) => Array.from({ length }, () => '\0b色'[Math.floor(random() * 3)]).join('');
  for (const length of [1, 2, 7, 16, 17, 33, 100, 513, 1025, 2300]) {
    const a = text(length);
    // Long gaps, so that the best path crosses the edges of blocks inside one.
    const [fifth, half] = [Math.floor(length / 5), length >> 1];
    const b = length < 100 ? text(length) : a.slice(0, half - fifth) + a.slice(half, -9) + text(fifth) + a.slice(-9);
    for (const scores of SCORES) {
      for (const align of [alignGlobal, alignLocal]) {
        const expected = plainAlignment(a, b, scores, align === alignLocal);
        for (const simd of instructionSets) {
          const score = await withSimd(simd, () => withThreads(3, () => align(a, b, { ...scores, chunkSize: 5000 })));
          expect([length, score]).toEqual([length, expect.closeTo(expected, 7)]);
        }
      }
    }
  }
});

test('a long alignment stops when aborted', async () => {
  const long = '01'.repeat(500_000);
  await expect(alignGlobal(long, long, { chunkSize: long.length, signal: AbortSignal.timeout(30) })).rejects.toEqual(
    failure('ABORT_ERR'),
  );
});
