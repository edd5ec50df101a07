import os from 'node:os';
import { join } from 'node:path';

import { createProcessor, type Image, type ProcessorOptions, type TransformInput } from '../../lib';
import { createImage } from '../../lib/core/image';
import { runJob } from '../../lib/core/job';
import { withScratchFiles } from '../../lib/core/scratch';
import { programFor } from '../../lib/transform/programs';
import { createRequest, withResolved } from '../../lib/transform/resolve';
import { external } from '../support/files';

delete process.env.OCIO;

export function externalFile(name: string) {
  return join(external, 'ocio', name);
}

/** What OpenColorIO's own CPU processor gives, in float. */
export async function oracle(image: Image, transform: TransformInput, options: ProcessorOptions = {}) {
  const out = createImage({ ...image, depth: 'float32' });
  await withResolved(await createRequest(transform, options), {}, async ({ handle }) => {
    const { handle: program } = await runJob(
      'compile',
      { resolved: handle, lossless: options.optimization === 'lossless', oracle: true },
      {},
    );
    await runJob('applyProgram', { program, image, out }, {});
  });
  return out;
}

export async function stepsOf(transform: TransformInput, options: ProcessorOptions = {}) {
  return (await programFor(await createRequest(transform, options), false, {})).steps;
}

export async function colorThrough(transform: TransformInput, color: number[], options: ProcessorOptions = {}) {
  return (await createProcessor(transform, options)).applyColor(color);
}

export function near(values: number[], digits = 5) {
  return values.map((value) => expect.closeTo(value, digits));
}

/** A 2×2×2 cube that multiplies each channel by a gain. */
export function cubeRows([r, g, b]: number[]) {
  return Array.from({ length: 8 }, (_, i) =>
    [(i & 1) * r, ((i >> 1) & 1) * g, (i >> 2) * b].map((value) => value.toFixed(2)).join(' '),
  );
}

export function gainCube(gains: number[]) {
  return ['LUT_3D_SIZE 2', ...cubeRows(gains), ''].join('\n');
}

/** A config with the linear space `lin`, and whatever follows it in `colorspaces`. */
export function configText(spaces: string, head = '', version = '2.1') {
  return `ocio_profile_version: ${version}
search_path: "shots/$SHOT:luts:."
roles: {default: lin, scene_linear: lin}
displays:
  screen:
    - !<View> {name: plain, colorspace: lin}
${head}
colorspaces:
  - !<ColorSpace>
    name: lin
${spaces}
`;
}

export function spaceText(name: string, transform: string) {
  return `  - !<ColorSpace>\n    name: ${name}\n    from_reference: ${transform}\n`;
}

/** Jest gives tests a copy of `process.env`, which `os.tmpdir` does not see. */
export async function withoutTemporaryFolder<T>(work: () => Promise<T>) {
  const spy = jest.spyOn(os, 'tmpdir').mockReturnValue(join(__filename, 'missing'));
  try {
    await expect(withScratchFiles((write) => write('.txt', ''))).rejects.toMatchObject({
      code: expect.stringMatching(/^ERR_FILE_(ACCESS|NOT_FOUND)$/),
    });
    return await work();
  } finally {
    spy.mockRestore();
  }
}

/** A CTF that refers to each of these paths in turn. */
export function referringCtf(...paths: string[]) {
  const references = paths.map((path) => `<Reference path="${path}" inBitDepth="32f" outBitDepth="32f"/>\n`);
  return `<?xml version="1.0"?>\n<ProcessList version="2" id="a">\n${references.join('')}</ProcessList>\n`;
}
