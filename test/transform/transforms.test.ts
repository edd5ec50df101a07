import { applyTransform, createProcessor, invert, matrices, type Transform } from '../../lib';
import { rowOf } from '../support/images';
import { failure } from '../support/runtime';
import { colorThrough, near } from './support';

const COLOR = [0.2, 0.5, 0.7];

describe('each type gives what its formula says, survives JSON, and is undone by its inverse', () => {
  test.each<[Transform, number[]]>([
    [{ type: 'allocation', allocation: 'uniform', vars: [-1, 3] }, [0.3, 0.375, 0.425]],
    [{ type: 'allocation', allocation: 'lg2' }, COLOR.map((v) => (Math.log2(v) + 10) / 16)],
    [{ type: 'builtin', style: 'CURVE - ACEScct-LOG_to_LINEAR' }, COLOR.map((v) => 2 ** (17.52 * v - 9.72))],
    [{ type: 'cdl', slope: 2, offset: [0.1, 0, -0.4], power: 2, id: 'a', description: 'b' }, [0.25, 1, 1]],
    [{ type: 'exponent', value: [1, 2, 3] }, [0.2, 0.25, 0.343]],
    [{ type: 'exponentWithLinear', gamma: 2.4, offset: 0.055 }, COLOR.map((v) => ((v + 0.055) / 1.055) ** 2.4)],
    [{ type: 'exposureContrast', exposure: 1, contrast: 2, pivot: 0.5 }, COLOR.map((v) => 0.5 * (4 * v) ** 2)],
    [{ type: 'fixedFunction', style: 'XYZ_TO_xyY' }, [1 / 7, 5 / 14, 0.5]],
    [
      { type: 'gradingPrimary', style: 'linear', exposure: { rgb: [1, 0, 0], master: 1 }, offset: { master: 0.1 } },
      [1.2, 1.2, 1.6],
    ],
    [
      {
        type: 'gradingRgbCurve',
        green: {
          points: [
            [0, 0.1],
            [1, 0.7],
          ],
        },
      },
      [0.2, 0.4, 0.7],
    ],
    [{ type: 'gradingTone', style: 'video' }, COLOR],
    [{ type: 'log', base: 10 }, COLOR.map(Math.log10)],
    [
      { type: 'logAffine', base: 10, logSideSlope: 0.5, logSideOffset: 1, linSideSlope: 2, linSideOffset: 0.1 },
      COLOR.map((v) => 0.5 * Math.log10(2 * v + 0.1) + 1),
    ],
    [{ type: 'logCamera', linSideBreak: 0.25, linearSlope: 4 }, [-2.2, -1, Math.log2(0.7)]],
    [{ type: 'lut1d', values: [0, 0, 0, 0.25, 0.5, 0.75, 1, 1, 1] }, [0.1, 0.5, 0.85]],
    [
      { type: 'lut3d', values: [0, 0, 0, 1, 0, 0, 0, 1, 0, 1, 1, 0, 0, 0, 1, 1, 0, 1, 0, 1, 1, 1, 1, 1] },
      [0.7, 0.5, 0.2],
    ],
    [{ type: 'matrix', matrix: [0, 1, 0, 2, 0, 0, 0, 0, 1], offset: 0.1 }, [0.6, 0.5, 0.8]],
    [{ type: 'range', minIn: 0, maxIn: 0.5, minOut: 1, maxOut: 2, style: 'noClamp' }, [1.4, 2, 2.4]],
    [
      {
        type: 'group',
        transforms: [
          { type: 'matrix', offset: 1 },
          { type: 'exponent', value: 2 },
        ],
      },
      [1.44, 2.25, 2.89],
    ],
  ])('%j', async (transform, expected) => {
    expect(await colorThrough(JSON.parse(JSON.stringify(transform)), COLOR)).toEqual(near(expected, 4));
    expect(await colorThrough(invert(transform), expected, { optimization: 'lossless' })).toEqual(near(COLOR, 4));
    expect(invert(invert(transform))).toEqual(transform);
  });
});

test("a tone grade's zones reach their own channels", async () => {
  const [r, g, b] = await colorThrough(
    { type: 'gradingTone', midtones: { rgb: [1.5, 1, 0.5], start: 0.4, width: 0.6 } },
    [0.4, 0.4, 0.4],
  );
  expect([r > 0.42, g, b < 0.38]).toEqual([true, expect.closeTo(0.4, 5), true]);
});

test("a CDL's two styles clamp as the ASC and OpenColorIO say", async () => {
  const cdl = { type: 'cdl', slope: 1.1, power: 2 } as const;
  expect(await colorThrough(cdl, [-0.25, 0.5, 1.5])).toEqual(near([-0.275, 0.3025, 2.7225]));
  expect(await colorThrough({ ...cdl, style: 'asc' }, [-0.25, 0.5, 1.5])).toEqual(near([0, 0.3025, 1]));
});

test('a display nests in a group, with its stages, and the group inverts', async () => {
  const shown: Transform[] = [
    matrices.scale(0.5),
    { type: 'display', src: 'Linear Rec.709', linearCC: matrices.scale(4), displayCC: matrices.scale(0.5) },
  ];
  const expected = [0.1, 0.2, 0.3].map((v) => 0.5 * (1.055 * (2 * v) ** (1 / 2.4) - 0.055));
  expect(await colorThrough(shown, [0.1, 0.2, 0.3])).toEqual(near(expected));
  expect(await colorThrough(invert(shown), expected)).toEqual(near([0.1, 0.2, 0.3]));
});

test('the matrix builders follow OpenColorIO', async () => {
  const rgba = [0.2, 0.4, 0.6, 0.8];
  const luma = 0.2126 * 0.2 + 0.7152 * 0.4 + 0.0722 * 0.6;
  expect(await colorThrough(matrices.identity(), rgba)).toEqual(near(rgba));
  expect(await colorThrough(matrices.scale([1, 2, 3, 0.5]), rgba)).toEqual(near([0.2, 0.8, 1.8, 0.4]));
  expect(await colorThrough(matrices.fit(0.2, 0.6, 1, [2, 2, 3]), rgba)).toEqual(near([1, 1.5, 3, 0.8]));
  expect(await colorThrough(matrices.saturation(0), rgba)).toEqual(near([luma, luma, luma, 0.8]));
  expect(await colorThrough(matrices.saturation(2, [0, 1, 0]), rgba)).toEqual(near([0, 0.4, 0.8, 0.8]));
  expect(await colorThrough(matrices.view([1, 1, 1, 1]), rgba)).toEqual(near(rgba));
  expect(await colorThrough(matrices.view([true, false, false, true]), rgba)).toEqual(near([0.8, 0.8, 0.8, 0.8]));
  expect(await colorThrough(matrices.view([1, 0, 1, 0], [1, 5, 3]), rgba)).toEqual(near([0.5, 0.5, 0.5, 0.8]));
  expect(() => matrices.fit(1, 1, 0, 1)).toThrow(failure('ERR_OUT_OF_RANGE', 'oldMin[0]'));
});

test('grey goes in as neutral and comes out as luma, or as colour when asked', async () => {
  const gray = { data: Uint8Array.of(100), width: 1, height: 1, channels: 1 } as const;
  expect([...(await applyTransform(gray, matrices.scale([2, 1, 0]))).data]).toEqual([114]);
  expect([...(await applyTransform(gray, matrices.scale([2, 1, 0]), { channels: 3 })).data]).toEqual([200, 100, 0]);
});

test('integer output is rounded once and saturates, with NaN as 0', async () => {
  const image = rowOf([
    [-1, 2, NaN],
    [0.4 / 255, 0.6 / 255, Infinity],
  ]);
  expect([...(await applyTransform(image, [], { depth: 'uint8' })).data]).toEqual([0, 255, 0, 0, 1, 255]);
  const thereAndBack = [
    matrices.scale(0.01),
    { type: 'log' },
    { type: 'matrix', offset: Math.log2(100) },
    invert({ type: 'log' }),
  ] as const;
  const ramp = { data: Uint8Array.from({ length: 256 }, (_, i) => i), width: 256, height: 1, channels: 1 } as const;
  expect([...(await applyTransform(ramp, thereAndBack)).data]).toEqual([...ramp.data]);
});

test('applyColor takes colours on the scale of a depth', async () => {
  const brighter = await createProcessor({ type: 'matrix', offset: 0.2 });
  expect(brighter.applyColor([10, 20, 30], { depth: 'uint8' })).toEqual(near([61, 71, 81], 3));
  expect(() => brighter.applyColor('red' as never)).toThrow(failure('ERR_INVALID_TYPE'));
});

test.each([
  [{ type: 'cdl', power: [1, 1, -0.4] }, 'ERR_OUT_OF_RANGE', 'cdl.power[2] must be above 0, got -0.4'],
  [[{ type: 'log' }, { type: 'cdl', slope: [1, NaN, 1] }], 'ERR_OUT_OF_RANGE', 'transform[1].slope[1] must be finite'],
  [{ type: 'cdl', sat: 1.2 }, 'ERR_INVALID_VALUE', /no field "sat"; the nearest are "saturation"/],
  [{ type: 'colourSpace' }, 'ERR_UNKNOWN_NAME', /nearest are "colorSpace"/],
  [{ type: 'constructor' }, 'ERR_UNKNOWN_NAME', 'transform type'],
  [{ type: 'log', base: 1 }, 'ERR_OUT_OF_RANGE', 'log.base'],
  [{ type: 'exponent' }, 'ERR_INVALID_TYPE', 'exponent.value'],
  [{ type: 'matrix', matrix: [1, 2, 3] }, 'ERR_INVALID_VALUE', '9 or 16 numbers'],
  [{ type: 'matrix', matrix: Array(9).fill(1), direction: 'inverse' }, 'ERR_TRANSFORM', /singular/i],
  [{ type: 'allocation', allocation: 'uniform', vars: [0, 1, 2] }, 'ERR_TRANSFORM', /uniform/],
  [{ type: 'lut1d', values: [0, 1] }, 'ERR_INVALID_VALUE', 'set channels: 1'],
  [{ type: 'lut3d', values: [0, 1, 2] }, 'ERR_INVALID_VALUE', '24 for size 2'],
  [{ type: 'lut3d', values: new Float32Array(3 * 130 ** 3) }, 'ERR_LIMIT', '129³'],
  [{ type: 'builtin', style: 'ACEScct_to_ACES' }, 'ERR_UNKNOWN_NAME', '"ACEScct_to_ACES2065-1"'],
  [{ type: 'file', src: 'absent.cube' }, 'ERR_FILE_NOT_FOUND', 'absent.cube'],
  [{ type: 'truelight', profile: 'monitor', print: 'Kodak' }, 'ERR_UNSUPPORTED_TRANSFORM', '.cub'],
  [null, 'ERR_INVALID_TYPE', 'transform must be an object'],
])('bad transform %# names its cause', async (transform, code, message) => {
  await expect(createProcessor(transform as never)).rejects.toEqual(failure(code, message));
});

test('a group that contains itself, or doubles at each level, is refused', async () => {
  const loop = { type: 'group', transforms: [] as unknown[] };
  loop.transforms.push(loop);
  await expect(createProcessor(loop as never)).rejects.toEqual(failure('ERR_LIMIT', '32 deep'));
  let doubling: Transform = { type: 'log' };
  for (let i = 0; i < 30; i++) doubling = { type: 'group', transforms: [doubling, doubling] };
  await expect(createProcessor(doubling)).rejects.toEqual(failure('ERR_LIMIT', '4096 transforms'));
});

test('the inverse of a logarithmic exposureContrast uses its own logExposureStep', async () => {
  const grade = {
    type: 'exposureContrast',
    style: 'log',
    exposure: 0.7,
    contrast: 1.2,
    logExposureStep: 0.07,
  } as const;
  const wanted = COLOR.map((value) => 0.435 + (value - 0.435) / 1.2 - 0.7 * 0.07);
  expect(await colorThrough({ ...grade, direction: 'inverse' }, COLOR)).toEqual(near(wanted));
});

test.each(['log', 'linear', 'video'] as const)(
  'a %s primary grade of saturation alone, or of one power, is not skipped',
  async (style) => {
    const luma = 0.2126 * 0.5 + 0.7152 * 0.3 + 0.0722 * 0.2;
    const saturated = [0.5, 0.3, 0.2].map((value) => luma + 1.2 * (value - luma));
    expect(await colorThrough({ type: 'gradingPrimary', style, saturation: 1.2 }, [0.5, 0.3, 0.2])).toEqual(
      near(saturated),
    );
    const red = { rgb: [1.2, 1, 1] };
    const power = style === 'linear' ? { contrast: red, pivot: 0 } : { gamma: red };
    const wanted = style === 'linear' ? 0.18 * (0.5 / 0.18) ** 1.2 : 0.5 ** (1 / 1.2);
    expect(await colorThrough({ type: 'gradingPrimary', style, ...power }, [0.5, 0.3, 0.2])).toEqual(
      near([wanted, 0.3, 0.2], 4),
    );
  },
);
