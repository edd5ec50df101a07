import {
  convertImage,
  fitMatch,
  type Gaussian,
  type Image,
  matchColors,
  type MatchMethod,
  type MatrixTransform,
  medianColor,
  readImage,
  toLab,
  wassersteinDistance,
} from '../../lib';
import { isTristimError } from '../../lib/core/errors';
import { DEPTHS } from '../../lib/core/image';
import { MATCH_METHODS } from '../../lib/match/options';
import { fixture } from '../support/files';
import { makeImage, maxDifference, noiseImage, rowOf, seededRandom } from '../support/images';
import { failure, instructionSets, withSimd, withThreads } from '../support/runtime';
import { casesOf, expectClose, expectImage, imageOf, photo, rectOf } from './vectors';

const float = { depth: 'float32', onWarning: () => undefined } as const;
const CARD_FUNCTIONS: Record<string, MatchMethod> = {
  lab_mean_std_transfer_linear: 'lab-mean-std',
  monotone_lut_ab_only: 'lab-ab-quantile',
  masked_histogram_match_rgb_linear: 'rgb-quantile',
};

const channelOf = ({ data, channels }: Image, c: number) =>
  Float64Array.from(data.filter((_, i) => i % channels === c));

describe('the vectors', () => {
  test.each(casesOf('transfer', ...Object.keys(CARD_FUNCTIONS)))('$id', async ({ fn, args, expected, tolerance }) => {
    const [source, reference] = [await imageOf(args.src), await imageOf(args.ref ?? args.tgt)];
    const options =
      fn === 'transfer'
        ? { method: args.method === 'default' ? undefined : args.method }
        : {
            method: CARD_FUNCTIONS[fn],
            knots: args.n_knots,
            sourceMask: rectOf(args.src_mask),
            referenceMask: rectOf(args.tgt_mask),
          };
    if (tolerance.rule === 'error')
      return expect(await matchColors(source, reference, options).then(() => false, isTristimError)).toBe(true);
    // Each depth is ranked by a route of its own.
    for (const depth of [undefined, 'chelsea.png'].includes(args.src.file) ? DEPTHS : (['uint8'] as const)) {
      const [from, to] = [await convertImage(source, { depth }), await convertImage(reference, { depth })];
      expectImage(await matchColors(from, to, { ...options, ...float }), expected, tolerance);
    }
  });

  test.each(casesOf('mkl_solver', 'analytical_solver'))('$id', async ({ fn, args, expected, tolerance }) => {
    const method = fn === 'mkl_solver' ? 'mkl' : 'mvgd';
    const { matrix } = (await fitMatch(await imageOf(args.src), await imageOf(args.ref), {
      method,
    })) as MatrixTransform;
    expectClose(matrix!, expected.flat(), tolerance);
  });

  test.each(casesOf('w2_img_dist', 'w2_dist'))('$id', async ({ args, expected, tolerance }) => {
    const side = async (name: string) =>
      args.a ? imageOf(args[name]) : { mean: args[`mu_${name}`], covariance: args[`cov_${name}`] };
    const distance = await wassersteinDistance(await side('a'), await side('b'));
    expectClose([distance, distance ** 2], [expected.distance, expected.squared], tolerance);
  });

  test.each(casesOf('_build_monotone_quantile_mapping'))('$id', async ({ args, expected }) => {
    // The curve is read off at its knots, from pixels outside the mask. A float cannot resolve those inside a tie.
    const knots = (expected.x as number[]).flatMap((x, i) => (i > 0 && x - expected.x[i - 1] < 0.01 ? [] : [i]));
    const grays = (values: number[]) => rowOf(values.map((value) => [value / 255, value / 255, value / 255]));
    const source = grays([...args.src_vals, ...knots.map((i) => expected.x[i])]);
    const sourceMask = rectOf([0, 0, args.src_vals.length, 1]);
    const result = await matchColors(source, grays(args.tgt_vals), {
      method: 'rgb-quantile',
      knots: args.n_knots,
      sourceMask,
    });
    const got = channelOf(result, 0)
      .slice(args.src_vals.length)
      .map((value) => 255 * value);
    // One float step in x is 1.5e-5 of a code, and the steepest segment multiplies it by 10.
    expectClose(
      got,
      knots.map((i) => expected.y[i]),
      { rule: 'abs', abs: 2e-4 },
    );
  });
});

/** Histogram matching as it is defined, by sorting. */
function matchRanks(source: Float64Array, reference: Float64Array) {
  const countUpTo = (sorted: Float64Array, value: number) => {
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sorted[middle] <= value) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  const [ours, theirs] = [source.slice().sort(), reference.slice().sort()];
  return source.map((value) => {
    const rank = (countUpTo(ours, value) * theirs.length) / ours.length;
    const high = theirs[Math.ceil(rank) - 1];
    const [start, end] = [countUpTo(theirs, high - 1e-12), countUpTo(theirs, high)];
    return start === 0 ? high : theirs[start - 1] + ((high - theirs[start - 1]) * (rank - start)) / (end - start);
  });
}

describe('ranking', () => {
  test.each(instructionSets)('floats of any sign and size are ranked exactly on %s', async (name) => {
    const random = seededRandom(3);
    const source = makeImage(67, 41, 3, 'float32', (x) => (x % 5 === 0 ? 0 : (random() - 0.2) ** 5 * 900));
    const reference = noiseImage(31, 17, 3, 'float32');
    const result = await withSimd(name, () => matchColors(source, reference, { method: 'hm' }));
    for (const c of [0, 2])
      expect(
        maxDifference(channelOf(result, c), matchRanks(channelOf(source, c), channelOf(reference, c))),
      ).toBeLessThan(2e-6);
  });

  test('a large 8-bit picture, ranked by its distinct colours, gives what its floats give on every instruction set', async () => {
    const coffee = await photo('coffee.png');
    const at = (x: number, y: number, c: number) => coffee.data[((y % 200) * 300 + (x % 290)) * 3 + c] / 255;
    for (const channels of [3, 4] as const) {
      const source = makeImage(451, 403, channels, 'uint8', (x, y, c) => (c === 3 ? Number(x % 9 > 0) : at(x, y, c)));
      const options = { method: 'lab-ab-quantile', ...float } as const;
      const floats = await convertImage(source, float);
      for (const name of instructionSets) {
        await withSimd(name, async () => {
          const expected = await matchColors(floats, await photo('rocket.png'), options);
          const result = await withThreads(3, async () => matchColors(source, await photo('rocket.png'), options));
          expect(Buffer.from(result.data.buffer).equals(Buffer.from(expected.data.buffer))).toBe(true);
        });
      }
    }
  });
});

describe('a picture of over two million colours, which is counted in bins', () => {
  // Multiplying by an odd number repeats no colour.
  const colors = Uint32Array.from({ length: 2100 * 1000 }, (_, i) => Math.imul(i, 0x9e3779b1));
  const data = new Uint8Array(colors.buffer).map((byte, i) => (i % 4 === 3 ? 255 : byte));
  const source: Image = { data, width: 2100, height: 1000, channels: 4 };

  test.each(['hm-mkl-hm', 'lab-ab-quantile'] as const)('gets from %s what its sorted floats get', async (method) => {
    const [floats, reference] = [await convertImage(source, float), await photo('chelsea.png')];
    const [binned, sorted] = await Promise.all(
      [source, floats].map((image) => matchColors(image, reference, { method, depth: 'uint8' })),
    );
    expect(maxDifference(binned.data, sorted.data)).toBeLessThanOrEqual(1);
  });
});

describe('the ICC profile of a result', () => {
  const [own, other] = [Uint8Array.of(1), Uint8Array.of(2)];
  const tagged = (icc?: Uint8Array, channels: 1 | 3 = 3) => ({ ...noiseImage(5, 4, channels, 'uint8'), icc });

  test.each([
    ['is kept if both have it', tagged(own), tagged(own.slice()), 1, own, false],
    ["is the reference's, whose values it has", tagged(own), tagged(other), 1, other, true],
    ['is none if the reference has none', tagged(own), tagged(), 1, undefined, true],
    ['is never one for colour if the result is grey', tagged(undefined, 1), tagged(other), 1, undefined, false],
    ["is the source's if the match is weak", tagged(own), tagged(), 0.2, own, false],
    ["is the source's if nothing changes", tagged(own), tagged(other), 0, own, false],
  ])('%s', async (_name, source, reference, strength, icc, warns) => {
    const onWarning = jest.fn();
    expect((await matchColors(source, reference, { strength, onWarning })).icc).toEqual(icc);
    expect(onWarning.mock.calls.flat().some((message) => message.includes('ICC'))).toBe(warns);
  });
});

test.each(instructionSets)('mvgd recovers a linear map from the pixels that both masks keep, on %s', async (name) => {
  const source = noiseImage(67, 19, 3, 'float32');
  const matrix = [0.9, 0.2, -0.1, 0, 0.7, 0.1, 0.3, 0, 1.1];
  const reference = makeImage(67, 19, 3, 'float32', (x, y, c) =>
    x < 9 || y > 15
      ? 0.5
      : [0, 1, 2].reduce((sum, k) => sum + matrix[3 * c + k] * source.data[(y * 67 + x) * 3 + k], 0.05),
  );
  reference.data[3 * 100 + 1] = NaN;
  const masks = { sourceMask: rectOf([9, 0, 58, 19]), referenceMask: rectOf([0, 0, 67, 16]) };
  const fit = (await withSimd(name, () =>
    fitMatch(source, reference, { method: 'mvgd', ...masks }),
  )) as MatrixTransform;
  expect(maxDifference([...fit.matrix!, ...(fit.offset as number[])], [...matrix, 0.05, 0.05, 0.05])).toBeLessThan(
    1e-6,
  );
});

test.each(instructionSets)('bytes and their floats have the same moments on %s', async (name) => {
  const bright = makeImage(211, 163, 3, 'uint8', (x, y, c) => 1 - ((x * y) % (c + 2)) / 255);
  for (const bytes of [bright, noiseImage(67, 3, 4, 'uint8')])
    expect(await withSimd(name, async () => wassersteinDistance(bytes, await convertImage(bytes, float)))).toBeLessThan(
      2e-7,
    );
});

test('reinhard lifts zeros to one code value, and keeps darker values that are above zero', async () => {
  const image = rowOf([
    [0, 0.5, -1],
    [1e-4, 1e-4, 1e-4],
    [0.9, 0.3, 0.2],
    [0.1, 0.2, 0.7],
  ]);
  const expected = [1 / 255, 0.5, 1 / 255, ...image.data.slice(3)];
  expect(maxDifference((await matchColors(image, image, { method: 'reinhard' })).data, expected)).toBeLessThan(1e-5);
});

describe.each(MATCH_METHODS)('%s', (method) => {
  const odd: Record<string, Image> = {
    flat: makeImage(5, 4, 3, 'uint8', (_x, _y, c) => 0.3 + c / 5),
    black: makeImage(5, 4, 3, 'float32', () => 0),
    'two colours': makeImage(6, 3, 3, 'uint16', (x, _y, c) => (x % 2 ? c / 2 : 0.8)),
    'one pixel': noiseImage(1, 1, 3, 'float32'),
    'grey RGB': makeImage(9, 2, 3, 'uint8', (x) => x / 8),
    grey: noiseImage(7, 3, 2, 'uint8'),
    'one visible pixel': makeImage(4, 4, 4, 'uint8', (x, y, c) => (c === 3 ? Number(x + y === 0) : (x + c) / 6)),
    noise: noiseImage(13, 11, 3, 'uint8'),
  };

  test('gives finite results between degenerate pictures', async () => {
    for (const [name, image] of Object.entries(odd)) {
      for (const [from, to] of [
        [image, odd.noise],
        [odd.noise, image],
        [image, image],
      ]) {
        const { data } = await matchColors(from, to, { method, ...float });
        expect([name, data.every(Number.isFinite)]).toEqual([name, true]);
      }
    }
  });

  test('refuses an empty mask, naming the side', async () => {
    const options = { method, ...float };
    const empty = makeImage(13, 11, 1, 'uint8', () => 0);
    const named = (side: string) => failure('ERR_NO_PIXELS', method === 'mvgd' ? 'both images' : side);
    await expect(matchColors(odd.noise, odd.noise, { ...options, sourceMask: empty })).rejects.toEqual(named('source'));
    await expect(fitMatch(odd.noise, odd.noise, { ...options, referenceMask: empty })).rejects.toEqual(
      named('reference'),
    );
  });

  test('changes nothing, with a warning, when a picture is wholly transparent', async () => {
    const clear = makeImage(13, 11, 4, 'uint8', (x, _y, c) => (c === 3 ? 0 : x / 13));
    for (const [side, from, to] of [
      ['source', clear, odd.noise],
      ['reference', odd.noise, clear],
    ] as const) {
      const onWarning = jest.fn();
      expect((await matchColors(from, to, { method, onWarning })).data).toEqual(from.data);
      expect(onWarning.mock.calls).toEqual([[expect.stringContaining(`the ${side} has no visible pixel`)]]);
    }
  });

  test('changes nothing at strength 0, and goes about half way at 0.5', async () => {
    const crop = async (file: string) => imageOf({ file, crop: [60, 40, 120, 100] });
    const [source, reference] = [await crop('chelsea.png'), await crop('coffee.png')];
    // mvgd is for two views of one scene.
    if (method.includes('mvgd'))
      reference.data.set(source.data.map((value, i) => 255 * (value / 255) ** (0.6 + (i % 3) / 2)));
    const [none, half, full] = await Promise.all(
      [0, 0.5, 1].map((strength) => matchColors(source, reference, { method, strength })),
    );
    expect(maxDifference(none.data, source.data)).toBe(0);
    const distance = (other: (i: number) => number) =>
      half.data.reduce((sum, value, i) => sum + Math.abs(value - other(i)), 0);
    expect(distance((i) => (source.data[i] + full.data[i]) / 2) / distance((i) => source.data[i])).toBeLessThan(0.35);
  });

  test('measures no pixel that is not finite', async () => {
    const clean = noiseImage(13, 11, 3, 'float32', 4);
    const spoiled = makeImage(13, 22, 3, 'float32', (x, y, c) =>
      y < 11 ? clean.data[(y * 13 + x) * 3 + c] : c === x % 3 ? [NaN, Infinity][y % 2] : 0.5,
    );
    const reference = makeImage(9, 9, 3, 'uint8', (x, y, c) => (x + y * c) / 30);
    const [expected, result] = await Promise.all(
      [clean, spoiled].map((image) => matchColors(image, reference, { method, ...float })),
    );
    expect(maxDifference(result.data.subarray(0, expected.data.length), expected.data)).toBeLessThan(1e-4);
  });

  test('measures only under the masks', async () => {
    const framed = (inside: Image, seed: number) => {
      const random = seededRandom(seed);
      return makeImage(30, 20, 3, 'uint8', (x, y, c) =>
        x < 13 && y < 11 ? inside.data[(y * 13 + x) * 3 + c] / 255 : random() / 4,
      );
    };
    const reference = makeImage(13, 11, 3, 'uint8', (x, y, c) => ((x + 1) * (y + c + 1)) / 170);
    const masks = {
      sourceMask: rectOf([0, 0, 13, 11]),
      referenceMask: makeImage(30, 20, 1, 'uint8', (x, y) => Number(x < 13 && y < 11)),
    };
    const whole = await matchColors(framed(odd.noise, 1), framed(reference, 2), { method, ...masks });
    const inside = makeImage(13, 11, 3, 'uint8', (x, y, c) => whole.data[(y * 30 + x) * 3 + c] / 255);
    expect(maxDifference(inside.data, (await matchColors(odd.noise, reference, { method })).data)).toBeLessThanOrEqual(
      1,
    );
  });
});

describe('options', () => {
  const [source, reference] = [
    noiseImage(20, 10, 3, 'float32'),
    makeImage(9, 9, 3, 'float32', (x, y, c) => (x + y * c) / 30),
  ];

  test("a caller's solver gets both sides' moments, and its matrix is used", async () => {
    const seen: Gaussian[] = [];
    const solver = async (...sides: Gaussian[]) => (
      seen.push(...sides),
      [
        [0, 1, 0],
        [1, 0, 0],
        [0, 0, 2],
      ]
    );
    const { data } = await matchColors(source, reference, { solver });
    expect(maxDifference(seen[1].mean, [4 / 30, 8 / 30, 12 / 30])).toBeLessThan(1e-7);
    expect(seen[1].covariance[0][0]).toBeCloseTo((60 * 9) / 80 / 900, 8);
    const expected = [1, 0, 2].map(
      (from, c) => (c === 2 ? 2 : 1) * (source.data[from] - seen[0].mean[from]) + seen[1].mean[c],
    );
    expect(maxDifference(data.slice(0, 3), expected)).toBeLessThan(1e-6);
  });

  test.each([
    [{ method: 'lab' }, 'ERR_INVALID_VALUE', '"hm-mkl-hm"'],
    [{ solver: () => [1, 2, 3] }, 'ERR_INVALID_VALUE', "solver's result"],
    [{ solver: () => Array(9).fill(NaN) }, 'ERR_OUT_OF_RANGE', 'finite'],
    [{ solver: () => [], method: 'hm' }, 'ERR_INVALID_VALUE', 'has none'],
    [{ knots: 1 }, 'ERR_OUT_OF_RANGE', 'knots'],
    [{ strength: 1.5 }, 'ERR_OUT_OF_RANGE', 'strength'],
    [{ regrain: 'yes' }, 'ERR_INVALID_TYPE', 'regrain'],
  ])('%j is refused', async (options, code, words) => {
    await expect(matchColors(source, reference, options as never)).rejects.toEqual(failure(code, words));
  });

  test('falling back to another method is said', async () => {
    const onWarning = jest.fn();
    await fitMatch(source, reference, { method: 'mvgd', onWarning });
    await fitMatch(source, noiseImage(3, 3, 1, 'uint8'), { onWarning });
    expect(onWarning.mock.calls.flat()).toEqual([
      expect.stringContaining('mkl is used'),
      expect.stringContaining('reference is grey'),
    ]);
  });

  test.each(['mkl', 'hm-mkl-hm', 'idt'] as const)('the progress of %s rises to 1', async (method) => {
    const heard: number[] = [];
    await matchColors(source, reference, { method, onProgress: (fraction) => heard.push(fraction) });
    expect(heard).toEqual(heard.toSorted((a, b) => a - b));
    expect(heard.at(-1)).toBe(1);
  });

  test('a distance needs two covariances of one size', async () => {
    const line = { mean: [0], covariance: [[1]] };
    await expect(wassersteinDistance(line, source)).rejects.toEqual(failure('ERR_INVALID_VALUE', '1 and 3'));
    const skewed = {
      mean: [0, 0],
      covariance: [
        [1, 0.5],
        [0, 1],
      ],
    };
    await expect(wassersteinDistance(skewed, skewed)).rejects.toEqual(failure('ERR_INVALID_VALUE', 'symmetric'));
  });
});

test('fitMatch says that it leaves regrain out', async () => {
  const image = noiseImage(5, 4, 3, 'uint8');
  const options = { regrain: true, onWarning: jest.fn() };
  await fitMatch(image, image, options);
  expect(options.onWarning.mock.calls).toEqual([[expect.stringContaining('regrain')]]);
});

test("lab-ab-quantile gives a monochrome picture the reference's median cast", async () => {
  const monochrome = makeImage(40, 30, 3, 'float32', (x) => 0.35 + x / 100);
  const reference = await readImage(fixture('images', 'coffee.png'));
  const cast = async (image) => (await medianColor(await toLab(image, { depth: 'float32' }))).slice(1);
  const [got, wanted] = [
    await cast(await matchColors(monochrome, reference, { method: 'lab-ab-quantile' })),
    await cast(reference),
  ];
  for (const c of [0, 1]) expect(got[c] / wanted[c]).toBeCloseTo(1, 1);
});
