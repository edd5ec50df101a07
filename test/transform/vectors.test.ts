import { readFileSync } from 'node:fs';

import { applyTransform, loadConfig, parseConfig } from '../../lib';
import { ocioCatalog } from '../../lib/transform/catalog';
import { describeWithExternal, fixture } from '../support/files';
import { maxScaledDifference, rowOf } from '../support/images';
import { failure } from '../support/runtime';
import { externalFile, oracle } from './support';

const { cases, refused } = JSON.parse(readFileSync(fixture('ocio', 'vectors.json'), 'utf8'));
const LEGACY = 'legacy-v1.ocio';

const isNewerLibrary = ocioCatalog().minorVersion >= 5;
/** OpenColorIO 2.5 mirrors negatives in these, where 2.1 clips them. There the linked library gives the expected pixels. */
const CHANGED_SINCE = /-PQ|-HLG|ST2084|\.icc/;

/** The vectors of this file record a fault of OpenColorIO 2.1. It holds a gamma of 1.8, then the inverse of one of 2.2. */
function throughTwoGammas(pixels: number[][], direction?: string) {
  const power = direction === 'inverse' ? 2.2 / 1.8 : 1.8 / 2.2;
  return pixels.flatMap((pixel) => pixel.map((value, c) => (c < 3 && value > 0 ? value ** power : value)));
}

function needsExternal({ config = LEGACY, transform }) {
  return config !== LEGACY || /"file"|"srgb"|shot/i.test(JSON.stringify(transform));
}

async function check({ name: title, config: name, transform, input, expected, tolerance, optimization }) {
  let config;
  if (name === LEGACY)
    config = await parseConfig(readFileSync(fixture('ocio', name), 'utf8'), { workingDir: externalFile('.') });
  else if (name) config = await loadConfig(externalFile(name));
  const located = JSON.parse(JSON.stringify(transform), (_, value) =>
    value?.type === 'file' ? { ...value, src: externalFile(value.src) } : value,
  );
  if (transform.src === 'gamma_comp_test2.ctf') expected = throughTwoGammas(input, transform.direction);
  if (isNewerLibrary && CHANGED_SINCE.test(title))
    expected = [...(await oracle(rowOf(input), located, { config, optimization: 'lossless' })).data];
  // A cinema display raises what rounding leaves of an ACES view's black, about 1e-11, to the power 1/2.6.
  const allowed = transform.view?.startsWith('ACES') ? Math.max(tolerance, 1e-4) : tolerance;
  for (const level of optimization ? [optimization] : ['default', 'lossless']) {
    const { data } = await applyTransform(rowOf(input), located, {
      config,
      optimization: level,
      onWarning: () => undefined,
    });
    expect(maxScaledDifference(data, expected.flat())).toBeLessThanOrEqual(allowed);
  }
}

describe("PyOpenColorIO's pixels", () => {
  test.each(cases.filter((entry) => !needsExternal(entry)))('$name', check);
});

describeWithExternal("PyOpenColorIO's pixels for other people's files", () => {
  test.each(cases.filter(needsExternal))('$name', check);

  // Of these, OpenColorIO 2.5 reads all but the SMPTE form of CLF.
  test.each(refused.filter(({ src }) => src && (!isNewerLibrary || src.endsWith('.clf'))))(
    '$src, which this OpenColorIO cannot read, is refused by name',
    async ({ src }) => {
      await expect(applyTransform(rowOf([[0, 0, 0]]), { type: 'file', src: externalFile(src) })).rejects.toEqual(
        failure('ERR_LUT_PARSE', src),
      );
    },
  );
});
