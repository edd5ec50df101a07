import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { bakeTransform, exportTransform, loadConfig, parseConfig, parseLut, validateConfig } from '../../lib';
import { isPathAllowed } from '../../lib/core/access';
import { fixture, root, useFolders } from '../support/files';
import { failure } from '../support/runtime';
import { testWithLinks, withSlashes } from '../support/systems';
import { colorThrough, configText, gainCube, near, referringCtf, spaceText } from './support';

const newFolder = useFolders();
const WHITE = [1, 1, 1];
const [INSIDE, OUTSIDE] = [near([0.5, 0.5, 0.5]), near([0.25, 0.25, 0.25])];
const refusal = failure('ERR_FILE_ACCESS', /^(?![^]*(?:secret|private))[^]*allowFiles/);
const toSpace = { type: 'colorSpace', src: 'lin', dst: 'x' } as const;
const file = (src: string) => ({ type: 'file', src }) as const;
const configNaming = (src: string, head = '') =>
  configText(spaceText('x', `!<FileTransform> {src: "${withSlashes(src)}"}`), head);

function site() {
  const top = newFolder();
  // The one name is the start of the other.
  const [open, closed] = [join(top, 'luts'), join(top, 'luts-private')];
  mkdirSync(open);
  mkdirSync(join(closed, 'deep'), { recursive: true });
  const write = (name: string, text: string | Buffer) => {
    writeFileSync(join(open, name), text);
    return join(open, name);
  };
  const secret = join(closed, 'secret.cube');
  writeFileSync(secret, gainCube([0.25, 0.25, 0.25]));
  return { top, open, closed, secret, write, look: write('look.cube', gainCube([0.5, 0.5, 0.5])) };
}

testWithLinks('a path is allowed by where it leads, whether or not it exists', async () => {
  const { top, open, closed, secret, look } = site();
  symlinkSync(join(closed, 'deep'), join(open, 'door'));
  symlinkSync(join(closed, 'new.png'), join(open, 'dangling'));
  symlinkSync('loop', join(open, 'loop'));
  symlinkSync(open, join(top, 'alias'));
  for (const path of [look, `${open}/new/out.png`, `${open}/..name`, `${top}/alias/look.cube`, `${closed}/../luts/a`])
    expect([path, await isPathAllowed(path, [join(top, 'alias')])]).toEqual([path, true]);
  for (const way of [
    '../a',
    'door/a/b',
    'door/../a',
    'dangling',
    'loop',
    'new/../door/a',
    '../luts-private/secret.cube',
  ])
    expect([way, await isPathAllowed(`${open}/${way}`, [open])]).toEqual([way, false]);
  expect(await isPathAllowed(secret, [secret])).toBe(true);
  expect(await isPathAllowed(secret, undefined)).toBe(true);
  expect(await isPathAllowed(look, false)).toBe(false);
});

testWithLinks('a file transform reads only in the allowed folders, and cannot tell what exists outside', async () => {
  const { open, closed, secret, look } = site();
  symlinkSync(secret, join(open, 'link.cube'));
  const allowFiles = [open];
  expect(await colorThrough(file(look), WHITE, { allowFiles })).toEqual(INSIDE);
  await expect(colorThrough(file(look), WHITE, { allowFiles: false })).rejects.toEqual(refusal);
  for (const src of [secret, `${closed}/none.cube`, `${open}/../luts-private/secret.cube`, `${open}/link.cube`])
    await expect(colorThrough(file(src), WHITE, { allowFiles })).rejects.toEqual(refusal);
  await expect(colorThrough(file(`${open}/none.cube`), WHITE, { allowFiles })).rejects.toEqual(
    failure('ERR_FILE_NOT_FOUND', 'none.cube'),
  );
  const staged = { type: 'display', src: 'ACEScg', displayCC: file(secret) } as const;
  await expect(colorThrough(staged, WHITE, { allowFiles })).rejects.toEqual(refusal);
  await expect(exportTransform(file(secret), 'clf', { allowFiles })).rejects.toEqual(refusal);
  await expect(bakeTransform(file(look), 'csp', { allowFiles, shaper: file(secret) })).rejects.toEqual(refusal);
  await expect(colorThrough([], WHITE, { allowFiles: true as never })).rejects.toEqual(failure('ERR_INVALID_TYPE'));
});

testWithLinks('what was cached under one permission is not served under a stricter one', async () => {
  const { top, open, secret, look, write } = site();
  for (const allowFiles of [undefined, [top]])
    expect(await colorThrough(file(secret), WHITE, { allowFiles })).toEqual(OUTSIDE);
  await expect(colorThrough(file(secret), WHITE, { allowFiles: [open] })).rejects.toEqual(refusal);

  const path = write('config.ocio', configNaming(secret));
  expect(await colorThrough(toSpace, WHITE, { config: path })).toEqual(OUTSIDE);
  await expect(colorThrough(toSpace, WHITE, { config: path, allowFiles: false })).rejects.toEqual(refusal);
  await expect(colorThrough(toSpace, WHITE, { config: await loadConfig(path), allowFiles: [open] })).rejects.toEqual(
    refusal,
  );

  expect(await colorThrough(file(look), WHITE, { allowFiles: [open] })).toEqual(INSIDE);
  rmSync(look);
  symlinkSync(secret, look);
  await expect(colorThrough(file(look), WHITE, { allowFiles: [open] })).rejects.toEqual(refusal);
});

test('a config keeps the permission that it was loaded with', async () => {
  const { top, open, closed, secret, write } = site();
  const config = await loadConfig(write('config.ocio', configNaming(secret)), { allowFiles: false });
  await expect(colorThrough(toSpace, WHITE, { config })).rejects.toEqual(refusal);
  await expect(colorThrough(toSpace, WHITE, { config, allowFiles: [top] })).rejects.toEqual(refusal);
  expect(await validateConfig(config)).toContainEqual(refusal);
  // The caller's own files are the call's business.
  expect(await colorThrough(file(secret), WHITE, { config })).toEqual(OUTSIDE);

  const searching = (src: string) =>
    parseConfig(configNaming(src).replace(/search_path: .*/, `search_path: ${JSON.stringify([closed, '.'])}`), {
      workingDir: open,
      allowFiles: [open],
    });
  expect(await colorThrough(toSpace, WHITE, { config: await searching('look.cube') })).toEqual(INSIDE);
  await expect(colorThrough(toSpace, WHITE, { config: await searching('secret.cube') })).rejects.toEqual(refusal);
  await expect(colorThrough(file('secret.cube'), WHITE, { config: await searching('a') })).rejects.toEqual(refusal);
});

test('a confined config still has its defaults, the context option, and looks to fall back on', async () => {
  const { open } = site();
  const looks = `looks:
  - !<Look> {name: gone, process_space: lin, transform: !<FileTransform> {src: none.cube}}
  - !<Look> {name: here, process_space: lin, transform: !<FileTransform> {src: look.cube}}`;
  const text = configNaming('${NAME}.cube', `environment: {NAME: look, SHOT: a}\n${looks}`);
  const config = await parseConfig(text, { workingDir: open, allowFiles: [open] });
  expect(await colorThrough(toSpace, WHITE, { config })).toEqual(INSIDE);
  await expect(colorThrough(toSpace, WHITE, { config, context: { NAME: 'b' } })).rejects.toEqual(
    failure('ERR_FILE_NOT_FOUND', 'b.cube'),
  );
  const look = { type: 'look', src: 'lin', dst: 'lin', looks: 'gone|here' } as const;
  expect(await colorThrough(look, WHITE, { config })).toEqual(INSIDE);
});

test('no environment variable is expanded', () => {
  const { open } = site();
  const script = `
    const { createProcessor, parseConfig, parseLut, validateConfig } = require(${JSON.stringify(join(root, 'dist'))});
    const [reference, folder, ...configs] = process.argv.slice(1);
    const fault = (work) => work.then(JSON.stringify, (error) => error.code + ' ' + error.message);
    (async () => {
      for (const allowFiles of [undefined, false, [folder, reference]]) {
        const faults = [
          await fault(createProcessor({ type: 'file', src: reference }, { allowFiles })),
          await fault(createProcessor({ type: 'file', src: folder + '/$TRISTIM_TEST_SECRET' }, { allowFiles })),
        ];
        for (const text of configs) {
          const config = await parseConfig(text, { workingDir: folder });
          faults.push(await fault(createProcessor(${JSON.stringify(toSpace)}, { config, allowFiles })));
          faults.push(await fault(validateConfig(await parseConfig(text, { workingDir: folder, allowFiles }))));
        }
        console.log(JSON.stringify(faults));
      }
    })();`;
  const configs = [
    configNaming('${TRISTIM_TEST_SECRET}'),
    configNaming('$TRISTIM_TEST_SECRET', 'environment: {TRISTIM_TEST_SECRET: a, SHOT: b}'),
    configText(spaceText('x', '!<ColorSpaceTransform> {src: lin, dst: $TRISTIM_TEST_SECRET}')),
  ];
  const output = execFileSync(
    process.execPath,
    ['-e', script, fixture('untrusted', 'reference.cube'), open, ...configs],
    {
      env: { ...process.env, TRISTIM_TEST_SECRET: 'hunter2' },
      encoding: 'utf8',
    },
  );
  const [trusted, ...confined] = output
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(trusted.slice(0, 6)).toEqual(Array(6).fill(expect.stringContaining('hunter2')));
  expect(confined.join()).not.toContain('hunter2');
  expect(confined.map(([first]) => first.split(' ')[0])).toEqual(['ERR_FILE_ACCESS', 'ERR_FILE_ACCESS']);
});

describe("a CTF's references", () => {
  test('are refused by parseLut unless it is told otherwise', async () => {
    const { open, look } = site();
    await expect(parseLut(readFileSync(fixture('untrusted', 'reference.cube')), { format: 'cube' })).rejects.toEqual(
      refusal,
    );
    await expect(parseLut(referringCtf(look))).rejects.toEqual(refusal);
    const parsed = await parseLut(referringCtf(look), { allowFiles: [open] });
    expect(await colorThrough(parsed, WHITE, { allowFiles: false })).toEqual(INSIDE);
  });

  test('are found however they are spelt', async () => {
    const { open, secret, write } = site();
    const plain = referringCtf(secret);
    const undeclared = plain.replace(/<\?xml.*\n/, '');
    const spellings = [
      plain,
      plain.replace('<Reference path', '<REFERENCE\nPATH').replaceAll('"', "'"),
      plain.replace('secret', '&#115;ecr&#x65;t'),
      plain.replace('<Reference ', '<!-- é --><?a <!-- ?><Reference name="a > path=\'b\'" '),
      `${' '.repeat(4200)}\n${undeclared}`,
      Buffer.from(`\ufeff${plain}`, 'utf16le'),
      referringCtf(write('inner.txt', plain)),
    ];
    for (const [index, text] of spellings.entries()) {
      const lut = file(write(`${index}.cube`, text));
      expect([index, await colorThrough(lut, WHITE)]).toEqual([index, OUTSIDE]);
      await expect(colorThrough(lut, WHITE, { allowFiles: [open] })).rejects.toEqual(refusal);
    }
    await expect(parseLut(`<!--${' '.repeat(32)}acsp-->${undeclared}`)).rejects.toEqual(failure('ERR_LUT_PARSE'));
    for (const doctype of [`[<!ATTLIST Reference path CDATA "${secret}">]`, 'SYSTEM "><!--"'])
      await expect(parseLut(`<!DOCTYPE a ${doctype}>${undeclared}`)).rejects.toEqual(
        failure('ERR_LUT_PARSE', 'DOCTYPE'),
      );
    const commented = plain.replace(
      /<Reference.*/,
      '<!-- $& --><Log inBitDepth="32f" outBitDepth="32f" style="antiLog2"/>',
    );
    expect(await colorThrough(await parseLut(commented), WHITE)).toEqual(near([2, 2, 2]));
  });

  test('lead to files that are mended like any other', async () => {
    const { write } = site();
    const inner = write('a&b.cube', gainCube([0.5, 0.5, 0.5]).replaceAll('.', ','));
    const outer = write('outer.ctf', referringCtf(inner, inner));
    expect(await colorThrough(file(outer), WHITE)).toEqual(OUTSIDE);
  });

  test('may not go in circles or multiply without end', async () => {
    const { open, look, write } = site();
    const circle = write('a.ctf', referringCtf(write('b.ctf', referringCtf(join(open, 'a.ctf')))));
    await expect(colorThrough(file(circle), WHITE)).rejects.toEqual(failure('ERR_LUT_PARSE', 'circle'));
    let path = look;
    for (let level = 0; level < 12; level++) path = write(`${level}.ctf`, referringCtf(...Array(9).fill(path)));
    await expect(colorThrough(file(path), WHITE)).rejects.toEqual(failure('ERR_LIMIT', 'references'));
  });

  (process.platform === 'win32' ? test.skip : test)('never open a pipe or a device', async () => {
    const { open, write } = site();
    const pipe = join(open, 'pipe.cube');
    execFileSync('mkfifo', [pipe]);
    for (const src of [pipe, write('a.cube', referringCtf(pipe)), write('b.ctf', referringCtf('/dev/zero'))]) {
      for (const allowFiles of [undefined, [open]])
        await expect(colorThrough(file(src), WHITE, { allowFiles })).rejects.toEqual(failure('ERR_FILE_ACCESS'));
    }
  });
});
