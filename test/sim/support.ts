import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import type { Channels, Image } from '../../lib';
import type { Events } from '../../lib/sim';
import { fixture } from '../support/files';
import { withSlashes } from '../support/systems';

export async function collect<Item>(items: AsyncIterable<Item>) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

/** Each event as "t x y p". */
export function eventRows(batches: Events[]) {
  return batches.flatMap(({ t, x, y, p }) => Array.from(t, (time, i) => [time, x[i], y[i], p[i]].join(' ')));
}

export const vectors = JSON.parse(readFileSync(fixture('visionsim', 'vectors.json'), 'utf8'));

export function sampleSet(name: string) {
  return fixture('visionsim', 'sample', name);
}

export function copyOfSample(name: string, folder: string) {
  cpSync(sampleSet(name), join(folder, name), { recursive: true });
  return join(folder, name);
}

export function parseFile(...parts: string[]) {
  return JSON.parse(readFileSync(join(...parts), 'utf8'));
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any
export function editJson(dataset: string, edit: (json: any) => void) {
  const json = parseFile(dataset, 'transforms.json');
  edit(json);
  writeFileSync(join(dataset, 'transforms.json'), JSON.stringify(json));
  return dataset;
}

/** Every file under a folder, with a hash of its content. */
export function snapshot(folder: string) {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort();
  const files = names.filter((name) => statSync(join(folder, name)).isFile());
  return Object.fromEntries(files.map((name) => [withSlashes(name), hash(readFileSync(join(folder, name)))]));
}

export function hash(data: ArrayBufferView) {
  return createHash('sha1')
    .update(new Uint8Array(data.buffer, data.byteOffset, data.byteLength))
    .digest('hex');
}

export function flat(value: number, width = 256, height = 256, channels: Channels = 1): Image {
  return { data: new Uint8Array(width * height * channels).fill(value), width, height, channels };
}

export function flatLight(value: number, width = 256, height = 256): Image {
  return { data: new Float32Array(width * height).fill(value), width, height, channels: 1 };
}

export function moments(values: ArrayLike<number>) {
  let [sum, squares] = [0, 0];
  for (let i = 0; i < values.length; i++) sum += values[i];
  const mean = sum / values.length;
  for (let i = 0; i < values.length; i++) squares += (values[i] - mean) ** 2;
  return { mean, variance: squares / values.length };
}

/** IEC 61966-2-1. */
export function toLinear(v: number) {
  return v < 0.04045 ? v / 12.92 : ((v + 0.055) / 1.055) ** 2.4;
}

function runs(program: string, args: string[]) {
  return spawnSync(program, args).status === 0;
}

const PYTHON = '/usr/bin/python3';

export const testWithPython = (...modules: string[]) =>
  runs(PYTHON, ['-c', `import ${modules.join()}`]) ? test : test.skip;
export const testWithNumpy = () => testWithPython('numpy');
export const testWithSqlite = () => (runs('sqlite3', ['-version']) ? test : test.skip);

export function python(code: string, cwd: string) {
  return execFileSync(PYTHON, ['-c', `import json, numpy as np\n${code}`], { cwd, encoding: 'utf8' });
}

export function sqlite(database: string, ...commands: string[]) {
  return execFileSync('sqlite3', [database, ...commands], { encoding: 'utf8' }).trim();
}

export function readPly(path: string) {
  const bytes = readFileSync(path);
  const start = bytes.indexOf('end_header\n') + 'end_header\n'.length;
  const header = bytes
    .toString('latin1', 0, start)
    .trim()
    .split('\n')
    .map((line) => line.trimEnd());
  const body = bytes.subarray(start);
  const rows = header[1].includes('ascii')
    ? body
        .toString()
        .trim()
        .split('\n')
        .map((line) => line.split(' ').map(Number).map(Math.fround))
    : Array.from({ length: body.length / 15 }, (_, i) => [
        ...[0, 4, 8].map((at) => body.readFloatLE(i * 15 + at)),
        ...body.subarray(i * 15 + 12, i * 15 + 15),
      ]);
  return { header, rows };
}
