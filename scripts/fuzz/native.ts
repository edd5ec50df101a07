// Builds a libFuzzer program from only the C++ files that it needs, and runs it under AddressSanitizer and UBSan.
import { spawnSync } from 'node:child_process';
import {
  closeSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';

import { globSync } from 'tinyglobby';

import type { Outcome } from './outcome';

interface NativeTarget {
  /** Files that no header leads to. The rest are found by following `#include`. */
  sources: string;
  seeds: string;
  /** Tokens of the formats, for libFuzzer to splice in. */
  words: string;
}

export const NATIVE_TARGETS: Readonly<Record<string, NativeTarget>> = {
  photos: {
    sources: 'native/io/{png,jpeg,webp,gif}_decoder.cc',
    seeds: 'test/fixtures/**/*.{png,jpg,webp,gif}',
    words:
      'IHDR PLTE IDAT IEND tRNS iCCP cICP sRGB gAMA cHRM eXIf iTXt acTL Exif ICC_PROFILE Adobe VP8X ANMF ICCP EXIF R03',
  },
  plates: {
    sources: 'native/io/{tiff,exr}_decoder.cc',
    seeds: 'test/fixtures/io/**/*.{tif,dng,exr}',
    words:
      'channels chlist compression dataWindow displayWindow box2i lineOrder tiles tiledesc chromaticities chunkCount',
  },
  headers: {
    sources: 'native/io/dpx_{decoder,layout}.cc',
    seeds: 'test/fixtures/**/{*.dpx,*.exr,*cicp.png,pq.png,gamma1.png,turned.tif}',
    words: 'SDPX XPDS Exif R03 cICP cLLI mDCV sRGB gAMA cHRM IDAT tiles tiledesc chunkCount deepscanline tiledimage',
  },
  tables: {
    sources: '',
    seeds: 'test/fixtures/**/*.{cube,icc}',
    words:
      'LUT_3D_SIZE LUT_3D_INPUT_RANGE DOMAIN_MIN DOMAIN_MAX TITLE 129 1e39 nan acsp curv para rTRC kTRC rXYZ A2B0 mft2 CMYK GRAY',
  },
};

const COMPILER = process.env.CLANG ?? 'clang++';
const LIBRARIES = 'z jpeg png gif tiff deflate webpmux webp lcms2 hwy OpenColorIO'
  .split(' ')
  .map((name) => `-l${name}`);
const LARGEST_SEED = 16_384;
// One SIMD target stands for all: each kernel has a single body.
const FLAGS = [
  ...['-std=c++20', '-O1', '-g1', '-Inative', '-ffunction-sections', '-DHWY_COMPILE_ONLY_STATIC'],
  ...['-DCMS_NO_REGISTER_KEYWORD=1', '-DZLIB_CONST'],
  ...['-fsanitize=fuzzer,address,undefined', '-fno-sanitize-recover=all'],
  ...(process.arch === 'x64' ? ['-march=haswell', '-maes'] : []),
];

function outputOf(program: string, args: string[]): string {
  const { status, stdout, stderr, error } = spawnSync(program, args, { encoding: 'utf8' });
  if (status !== 0) throw new Error(`${program} failed: ${error?.message ?? stderr}`);
  return stdout.trim();
}

/** Returns the files with every header that they include, and the `.cc` of each such header. */
function withDependencies(files: string[]): string[] {
  const found = new Set(files);
  for (const file of found) {
    for (const [, name] of readFileSync(file, 'utf8').matchAll(/^#include "(.*\.h)"/gm)) {
      const candidates = [join(dirname(file), name!), `native/${name!}`, `native/${name!.replace(/h$/, 'cc')}`];
      for (const path of candidates.filter(existsSync)) found.add(path);
    }
  }
  return [...found];
}

function build(name: string, folder: string): string {
  const files = withDependencies([
    `scripts/fuzz/targets/${name}.cc`,
    ...globSync(NATIVE_TARGETS[name]!.sources.split(' ').filter(Boolean)),
  ]);
  const packaged = (query: string): string[] => outputOf('pkg-config', [query, 'OpenEXR', 'eigen3']).split(/\s+/);
  const changed = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const headersChanged = Math.max(...files.filter((file) => file.endsWith('.h')).map(changed));
  const objects = files
    .filter((file) => file.endsWith('.cc'))
    .map((file) => {
      const object = join(dirname(folder), 'objects', `${file}.o`);
      mkdirSync(dirname(object), { recursive: true });
      if (changed(object) < Math.max(changed(file), headersChanged))
        outputOf(COMPILER, [...FLAGS, ...packaged('--cflags'), '-c', file, '-o', object]);
      return object;
    });
  const program = join(folder, 'fuzzer');
  outputOf(COMPILER, [
    ...FLAGS,
    ...objects,
    '-Wl,--gc-sections',
    '-Wl,--as-needed',
    ...LIBRARIES,
    ...packaged('--libs'),
    '-o',
    program,
  ]);
  return program;
}

/** The corpus in `folder` grows from run to run. */
export function fuzzNative(name: string, folder: string, seconds: number): Outcome {
  const { seeds, words } = NATIVE_TARGETS[name]!;
  const [corpus, dictionary, log] = [join(folder, 'corpus'), join(folder, 'words'), join(folder, 'log')];
  mkdirSync(corpus, { recursive: true });
  for (const seed of globSync(seeds))
    if (statSync(seed).size <= LARGEST_SEED) copyFileSync(seed, join(corpus, basename(seed)));
  writeFileSync(dictionary, words.replace(/(\S+) ?/g, '"$1"\n'));

  const program = build(name, folder);
  const logFile = openSync(log, 'w');
  // Forking lets the run go on after a finding.
  const settings = `fork=1 ignore_crashes=1 max_total_time=${seconds} timeout=20 rss_limit_mb=1500 max_len=${LARGEST_SEED}`;
  const args = [...settings.split(' '), `dict=${dictionary}`, `artifact_prefix=${folder}/findings/`].map(
    (flag) => `-${flag}`,
  );
  spawnSync(program, [...args, corpus], { stdio: ['ignore', logFile, logFile] });
  closeSync(logFile);

  const [, inputs] = [...readFileSync(log, 'utf8').matchAll(/^#(\d+): cov/gm)].at(-1) ?? [];
  if (inputs === undefined) throw new Error(`the fuzzer did not run; see ${log}`);
  return { inputs: Number(inputs), findings: readdirSync(join(folder, 'findings')).length };
}
