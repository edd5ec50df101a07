import fc from 'fast-check';

import { isTristimError } from '../../lib/core/errors';

const fuzzSeconds = Number(process.env.TRISTIM_FUZZ_SECONDS ?? 0);

/** A fixed seed and a few runs; under `npm run fuzz`, a fresh seed and as many as fit. */
export async function holds<T>(inputs: fc.Arbitrary<T>, runs: number, check: (input: T) => Promise<void>) {
  let count = 0;
  const settings =
    fuzzSeconds > 0 ? { numRuns: 1e9, interruptAfterTimeLimit: 1000 * fuzzSeconds } : { seed: 20, numRuns: runs };
  await fc.assert(
    fc.asyncProperty(inputs, (input) => (count++, check(input))),
    { ...settings, endOnFailure: true, timeout: 30_000 },
  );
  if (fuzzSeconds > 0) process.stderr.write(`${expect.getState().currentTestName}: ${count} inputs\n`);
}

/** Passes for a result, or for an error of ours that names a cause. */
export async function expectResultOrCause(work: () => unknown) {
  try {
    await work();
  } catch (error) {
    if (!isTristimError(error) || error.code === 'ERR_INTERNAL') throw error;
  }
}

const WORDS = [
  '0',
  '-1',
  '1e39',
  '65536',
  '4294967296',
  '99999999999999999999',
  'nan',
  '0,5',
  '\n',
  '\r',
  '\t',
  '\0',
  '#',
  '"',
  '<',
  '>',
  '&',
  '[',
  ']',
  '{',
  '}',
  ':',
  ',',
  '$A',
  '\xff\xff\xff\xff',
  '\x7f\xff\xff\xff',
  '\0\0\0\0',
  '\0\x01\0\0',
];

/** One of the seeds with a few bytes changed, words put in or over it, and pieces cut or repeated. */
export function damaged(seeds: () => Uint8Array[]) {
  const edit = fc.record({
    kind: fc.nat(6),
    place: fc.noBias(fc.nat(1e6)),
    length: fc.integer({ min: 1, max: 40 }),
    byte: fc.nat(255),
    word: fc.constantFrom(...WORDS),
    early: fc.boolean(),
  });
  return fc.tuple(fc.noBias(fc.nat(1e6)), fc.array(edit, { minLength: 1, maxLength: 4 })).map(([pick, edits]) => {
    const index = pick % seeds().length;
    let bytes = Buffer.from(seeds()[index]);
    for (const { kind, place, length, byte, word, early } of edits) {
      // Headers decide the most, so half of the edits go there.
      const at = place % ((early ? Math.min(bytes.length, 256) : bytes.length) + 1);
      const text = Buffer.from(word, 'latin1');
      const [put, skipped] = (
        [
          [Buffer.of(byte), 1],
          [Buffer.of(bytes[at] ^ (1 << (byte % 8))), 1],
          [text, 0],
          [text, text.length],
          [Buffer.of(), length],
          [bytes.subarray(at, at + length), 0],
          [Buffer.of(), Infinity],
        ] as const
      )[kind];
      bytes = Buffer.concat([bytes.subarray(0, at), put, bytes.subarray(at + skipped)]);
    }
    return { index, bytes };
  });
}

const ODD_VALUES = [
  undefined,
  null,
  true,
  '',
  'x',
  0,
  -1,
  1,
  2,
  3,
  0.5,
  255,
  65536,
  2 ** 31,
  2 ** 53,
  -1e300,
  1e300,
  1e-300,
  NaN,
  Infinity,
  [],
  [0],
  {},
  [[]],
];

function pathsIn(value: unknown, path: string[] = []): string[][] {
  const isTree = typeof value === 'object' && value !== null && !ArrayBuffer.isView(value);
  const children = isTree ? Object.entries(value).slice(0, Array.isArray(value) ? 4 : undefined) : [];
  return [path, ...children.flatMap(([key, child]) => pathsIn(child, [...path, key]))];
}

function replaced(value, [key, ...rest]: string[], change: (old) => unknown) {
  if (key === undefined) return change(value);
  return Object.assign(Array.isArray(value) ? [...value] : { ...value }, { [key]: replaced(value[key], rest, change) });
}

function nearMiss(old, choice: number) {
  if (typeof old === 'number') return [old + 1, old - 1, old * 2, -old][choice % 4];
  if (Array.isArray(old)) return choice % 2 ? old.slice(1) : [...old, ...old];
  if (!ArrayBuffer.isView(old)) return !old;
  const array = old as Float32Array;
  if (choice % 4 === 0) return array.slice(1);
  if (choice % 4 === 1) return new Float64Array(array.length);
  return array.slice().fill([-1, 2 ** 31 - 1, NaN, 1e30, -Infinity][choice % 5], (choice >> 3) % (array.length + 1));
}

/** One of the seeds with a field or two replaced by something odd, or by something nearly right. */
export function altered<T>(seeds: () => T[]) {
  const any = fc.noBias(fc.nat(1e6));
  return fc
    .tuple(any, fc.array(fc.tuple(any, any, fc.boolean()), { minLength: 1, maxLength: 2 }))
    .map(([pick, edits]) => {
      const index = pick % seeds().length;
      let value = seeds()[index];
      const changes: string[] = [];
      for (const [place, choice, isOdd] of edits) {
        const paths = pathsIn(value).slice(1);
        if (paths.length === 0) break;
        const path = paths[place % paths.length];
        value = replaced(value, path, (old) =>
          isOdd ? ODD_VALUES[choice % ODD_VALUES.length] : nearMiss(old, choice),
        );
        changes.push(`${path.join('.')} ${isOdd ? 'odd' : 'near'} ${choice}`);
      }
      return { index, value, [fc.toStringMethod]: () => `seed ${index}: ${changes.join('; ')}` };
    });
}
