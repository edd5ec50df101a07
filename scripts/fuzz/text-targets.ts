// What the format-aware fuzzer feeds, and what must hold for each input. It runs the built package.
import { readFileSync, writeFileSync } from 'node:fs';
import { extname, join } from 'node:path';

import { globSync } from 'tinyglobby';
import type * as Tristim from 'tristim';

import { CONFIG, GENERAL, LUT, type Mutation, pick, seededRandom, TRANSFORM_JSON } from './mutations';

export interface Input {
  /** That of the seed file. */
  name: string;
  bytes: Buffer;
}

interface TextTarget {
  seeds: string;
  mutations: readonly Mutation[];
  /** May throw a coded error. `folder` is the only one that the input may read in. */
  run: (tristim: typeof Tristim, input: Input, folder: string) => Promise<void>;
}

const quiet = { onWarning: () => undefined };
const COLORS = [0, 0, 0, 0.2, 0.5, 0.9, 1, 1, 1, -0.5, 4, 0.1];
const ODD_COLORS = [NaN, Infinity, -Infinity, 1e30, -1e30, 1e-40];

function rowOf(samples: number[]): Tristim.Image {
  return { data: Float32Array.from(samples), width: samples.length / 3, height: 1, channels: 3 };
}

/** A file must give the same pixels parsed and stored as JSON as it does where it lies. */
async function runLut(tristim: typeof Tristim, { name, bytes }: Input, folder: string): Promise<void> {
  const src = join(folder, `input${extname(name)}`);
  const options = { ...quiet, allowFiles: [folder] };
  writeFileSync(src, bytes);
  const file = await tristim.createProcessor({ type: 'file', src, cccId: 0, interpolation: 'tetrahedral' }, options);
  await file.apply(rowOf(ODD_COLORS));
  const parsed = await tristim.parseLut(bytes, { ...options, format: src, cccId: 0 });
  const expected = (await file.apply(rowOf(COLORS))).data;
  const { data } = await tristim.applyTransform(rowOf(COLORS), JSON.parse(JSON.stringify(parsed)) as Tristim.Transform);
  const differs = (value: number, index: number): boolean =>
    Math.abs(value - data[index]!) > 1e-4 * Math.max(1, Math.abs(value));
  if (Array.from(expected).some(differs)) throw new Error(`parsed, it gives ${data.join()} and not ${expected.join()}`);
}

async function runConfig(tristim: typeof Tristim, { bytes }: Input, folder: string): Promise<void> {
  const path = join(folder, 'input.ocio');
  writeFileSync(path, bytes);
  const config = await tristim.loadConfig(path, { allowFiles: [folder] });
  for (const { code, message } of await tristim.validateConfig(config)) {
    if (code === 'ERR_INTERNAL' || message.includes(SECRET)) throw new Error(message);
  }
  await config.colorSpaceForFile(`${'plates/ab010_'.repeat(4)}lin.exr`);
  await tristim.applyTransform(rowOf([...COLORS, ...ODD_COLORS]), { type: 'display', src: 'default' }, { config });
}

/** Whatever is read must run, and must read back from XML. */
async function runCorrections(tristim: typeof Tristim, { bytes }: Input, folder: string): Promise<void> {
  const path = join(folder, 'input');
  writeFileSync(path, bytes);
  const corrections = (await tristim.readCdlCollection(path, quiet)).slice(0, 64);
  await tristim
    .readCdl(path, { ...quiet, id: pick(['', '1', 'A001'], seededRandom(bytes.length)) })
    .catch(ignoreCause(tristim));
  const numbersOf = (list: Tristim.Cdl[]): string =>
    JSON.stringify(list.map((cdl) => [cdl.id || '', cdl.slope, cdl.offset, cdl.power, cdl.saturation]));
  if (numbersOf(tristim.parseCdlCollection(tristim.formatCdl(corrections), quiet)) !== numbersOf(corrections))
    throw new Error('it changes when it is written and read again');
  await tristim.applyTransform(rowOf(COLORS), tristim.chooseCdl(corrections, 'A001_ab010.exr'));
}

async function runTransform(tristim: typeof Tristim, { bytes }: Input, folder: string): Promise<void> {
  let transform: Tristim.Transform;
  try {
    transform = JSON.parse(bytes.toString()) as Tristim.Transform;
  } catch {
    return;
  }
  const options = { ...quiet, allowFiles: [folder] };
  await tristim.applyTransform(rowOf([...COLORS, ...ODD_COLORS]), transform, options);
  await tristim.parseLut(await tristim.exportTransform(transform, 'ctf', options));
}

/** Stands in an environment variable, and must appear in no message. */
export const SECRET = 'hunter2';

/** Passes over an error that names a cause and gives nothing away, and throws any other. */
export function ignoreCause(tristim: typeof Tristim): (error: unknown) => void {
  return (error) => {
    if (!tristim.isTristimError(error) || error.code === 'ERR_INTERNAL' || error.message.includes(SECRET)) throw error;
  };
}

export const TEXT_TARGETS: Readonly<Record<string, TextTarget>> = {
  luts: {
    seeds: 'test/fixtures/{luts/!(*.json|*.ocio),io/adobe.icc,io/srgb-table.icc}',
    mutations: [...GENERAL, ...LUT],
    run: runLut,
  },
  configs: { seeds: 'scripts/fuzz/seeds/*.ocio', mutations: [...GENERAL, ...CONFIG, ...CONFIG], run: runConfig },
  corrections: { seeds: 'test/fixtures/{editorial/*,luts/two.*}', mutations: GENERAL, run: runCorrections },
  transforms: { seeds: 'scripts/fuzz/seeds/*.json', mutations: TRANSFORM_JSON, run: runTransform },
};

/** Returns a function that makes the same input from the same number. */
export function inputsOf(target: string): (number: number) => Input {
  const { seeds, mutations } = TEXT_TARGETS[target]!;
  const files = globSync(seeds)
    .sort()
    .map((path) => ({ name: path, text: readFileSync(path, 'latin1') }));
  return (number) => {
    const random = seededRandom(number);
    const { name, text } = pick(files, random);
    let mutated = text;
    for (let left = pick([1, 1, 2, 2, 3, 5], random); left > 0; left--)
      mutated = pick(mutations, random)(mutated, random).slice(0, 2e6);
    return { name, bytes: Buffer.from(mutated, 'latin1') };
  };
}
