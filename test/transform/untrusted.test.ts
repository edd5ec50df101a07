import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

import { createProcessor, loadConfig, parseCdl, parseConfig, parseLut, validateConfig } from '../../lib';
import { mendFile } from '../../lib/transform/files/mend';
import { fixture, useFolders } from '../support/files';
import { failure } from '../support/runtime';
import { colorThrough, configText, gainCube, near, spaceText } from './support';

const newFolder = useFolders();
const COLOR = [0.3, 0.5, 0.7];
const HALF = '!<MatrixTransform> {matrix: [0.5, 0, 0, 0, 0, 0.5, 0, 0, 0, 0, 0.5, 0, 0, 0, 0, 1]}';
const to = (dst: string) => ({ type: 'colorSpace', src: 'lin', dst }) as const;
const group = (...children: string[]) => `!<GroupTransform> {children: [${children.join(', ')}]}`;
const times = (count: number, make: (index: number) => string) => Array.from({ length: count }, (_, i) => make(i));
const overLimit = failure('ERR_LIMIT');

async function whiteIn(dst: string, text: string) {
  return (await colorThrough(to(dst), [1, 1, 1], { config: await parseConfig(text) }))[0];
}

describe('YAML aliases', () => {
  test.each(['cycle.ocio', 'alias.ocio'])('%s is refused', async (name) => {
    await expect(loadConfig(fixture('untrusted', name))).rejects.toEqual(
      failure('ERR_LIMIT', new RegExp(`${name}:\\d+: `)),
    );
  });

  test('work in the ordinary way, and lines keep their numbers', async () => {
    const spaces = `  - !<ColorSpace>
    name: &first a
    description: &words |
      R&D's "own" *look, é
      second line
    from_reference: &half !<GroupTransform>
      children:
        - ${HALF}
        - !<CDLTransform> {slope: [1, 1, 1], sat: 0,5}
  - !<ColorSpace>
    name: b
    description: *words
    # from_reference: *half
    from_reference: !<GroupTransform>
      children:
        - *half
        - !<ColorSpaceTransform> {src: lin, dst: *first}
# - &old !<ColorSpace> {name: c}
# - *old
`;
    const config = await parseConfig(configText(spaces));
    expect(config.colorSpace('b').description).toBe('R&D\'s "own" *look, é\nsecond line');
    expect(await colorThrough(to('b'), [1, 0, 0], { config })).toEqual(near([0.102_362_5, 0.039_862_5, 0.039_862_5]));
    const faulty = configText(spaces + spaceText('c', '!<LogTransform> {base: ten}'));
    const line = faulty.split('\n').findIndex((text) => text.includes('ten')) + 1;
    await expect(parseConfig(faulty)).rejects.toEqual(failure('ERR_CONFIG', `the config:${line}:`));
  });

  test('are not seen in a lone quoted sign', async () => {
    expect((await parseConfig(configText('', 'name: "*"\ndescription: "&"'))).description).toBe('&');
  });

  test('may stand for a built-in transform of a newer OpenColorIO', async () => {
    const builtin = '&p3 !<BuiltinTransform> {style: DISPLAY - CIE-XYZ-D65_to_DisplayP3}';
    const config = await parseConfig(configText(spaceText('a', builtin) + spaceText('b', '*p3'), '', '2.3'));
    expect(await colorThrough(to('b'), COLOR, { config })).toEqual(await colorThrough(to('a'), COLOR, { config }));
  });

  test('cannot multiply text, or hide from us in what looks like text', async () => {
    const words = times(30, (i) => `x${i + 1}: &w${i + 1} [*w${i}, *w${i}]`).join('\n');
    await expect(parseConfig(configText('', `x0: &w0 ${'a'.repeat(999)}\n${words}`))).rejects.toEqual(overLimit);
    await expect(parseConfig(configText('', 'description: "x &a or *a or"'))).rejects.toEqual(
      failure('ERR_CONFIG', 'anchor'),
    );
  });
});

describe('a config', () => {
  const nested = (depth: number) => '!<GroupTransform> {children: ['.repeat(depth) + HALF + ']}'.repeat(depth);

  test('may nest 32 deep and hold 4,096 transforms in one, and no more', async () => {
    const wide = (count: number) =>
      `!<GroupTransform>\n      children:\n${'        - !<MatrixTransform> {}\n'.repeat(count - 1)}`;
    expect(await whiteIn('a', configText(spaceText('a', nested(32))))).toBe(0.5);
    expect(await whiteIn('a', configText(spaceText('a', wide(4096))))).toBe(1);
    for (const transform of [nested(33), nested(20_000), wide(4097)])
      await expect(parseConfig(configText(spaceText('a', transform)))).rejects.toEqual(overLimit);
    await expect(parseConfig(configText('', `x: [${'0,'.repeat(2e6)}]`))).rejects.toEqual(overLimit);
  });

  test('that is newer than OpenColorIO is held to the same depth while it is adapted', async () => {
    const builtin = `!<BuiltinTransform> {style: a, x: ${'['.repeat(9000)}${']'.repeat(9000)}}`;
    await expect(parseConfig(configText(spaceText('a', builtin), '', '2.4'))).rejects.toEqual(overLimit);
  });

  test('that is not trusted may hold fewer definitions and values', async () => {
    const spaces = times(2100, (i) => `  - !<ColorSpace> {name: s${i}}\n`).join('');
    for (const text of [configText(spaces), configText('', `x: [${'0, '.repeat(70_000)}]`)])
      await expect(parseConfig(text, { allowFiles: false })).rejects.toEqual(overLimit);
  });

  test('cannot multiply or chain its definitions without end', async () => {
    const chain = (length: number, uses: number) =>
      configText(
        spaceText('s0', HALF) +
          times(length, (i) =>
            spaceText(`s${i + 1}`, group(...times(uses, () => `!<ColorSpaceTransform> {src: lin, dst: s${i}}`))),
          ).join(''),
      );
    expect(await whiteIn('s2', chain(20, 2))).toBe(1 / 16);
    await expect(whiteIn('s20', chain(20, 9))).rejects.toEqual(overLimit);
    await expect(whiteIn('s300', chain(300, 1))).rejects.toEqual(overLimit);
    const config = await parseConfig(chain(20, 9));
    await expect(createProcessor({ type: 'display', src: 'lin', linearCC: to('s20') }, { config })).rejects.toEqual(
      overLimit,
    );
  });

  test.each(['"\\tl"', '"+l"', '"x:y, l"'])('with a look that holds itself as %s is refused', async (looks) => {
    const head = `looks:
  - !<Look> {name: "x:y", process_space: lin, transform: ${HALF}}
  - !<Look> {name: l, process_space: lin, transform: !<LookTransform> {src: lin, dst: lin, looks: ${looks}}}`;
    const config = await parseConfig(configText('', head));
    await expect(createProcessor({ type: 'look', src: 'lin', dst: 'lin', looks: 'l' }, { config })).rejects.toEqual(
      failure('ERR_CONFIG', 'itself'),
    );
  });

  test('cannot grow a name without end through its variables', async () => {
    const doubling = times(40, (i) => `V${i}_: "$V${i + 1}_$V${i + 1}_"`).join(', ');
    for (const variables of [doubling, 'D: "$", V0_: "${D}{V0_}x"']) {
      for (const transform of ['!<FileTransform> {src: $V0_}', '!<ColorSpaceTransform> {src: lin, dst: $V0_}']) {
        const config = await parseConfig(configText(spaceText('a', transform), `environment: {${variables}}`));
        await expect(createProcessor(to('a'), { config })).rejects.toEqual(overLimit);
        expect(await validateConfig(config)).toContainEqual(overLimit);
      }
    }
    await expect(
      parseConfig(configText('', `environment: {${times(257, (i) => `V${i}: a`).join(', ')}}`)),
    ).rejects.toEqual(overLimit);
  });

  test('cannot crash or stall the matching of file rules', async () => {
    const rules = (rule: string) =>
      configText(
        '',
        `file_rules:\n  - !<Rule> {name: a, colorspace: lin, ${rule}}\n  - !<Rule> {name: Default, colorspace: lin}`,
      );
    await expect(parseConfig(rules(`regex: "${'('.repeat(1e5)}"`))).rejects.toEqual(overLimit);
    for (const rule of ['regex: "(a*)*b"', `pattern: "${'*a'.repeat(20)}", extension: b`])
      await expect(parseConfig(rules(rule), { allowFiles: false })).rejects.toEqual(overLimit);
    const config = await parseConfig(rules('regex: ".*_(lin|acescg)\\\\..*"'), { allowFiles: false });
    expect(await config.colorSpaceForFile('a_lin.exr')).toBe('lin');
  });
});

describe('a LUT', () => {
  const { files } = JSON.parse(readFileSync(fixture('luts', 'vectors.json'), 'utf8'));
  const lineFormats = files.map(({ name }) => name).filter((name) => !/\.(icc|look|c[lt]f|cc|ccc|cdl)$/.test(name));
  const longestWord = async (label: string, bytes: Buffer) =>
    Math.max(
      ...String((await mendFile({ label, bytes }, true)).content)
        .split(/\s+/)
        .map(({ length }) => length),
    );

  test('long-numbers.cube is read, and OpenColorIO is given short numbers', async () => {
    const src = fixture('untrusted', 'long-numbers.cube');
    expect(await longestWord(src, readFileSync(src))).toBeLessThan(64);
    expect(await colorThrough({ type: 'file', src }, [1, 1, 1])).toEqual(near(Array(3).fill(0.123457)));
  });

  test.each<string>(lineFormats)('%s gives the same colours with every number 300 digits long', async (name) => {
    const text = readFileSync(fixture('luts', name), 'utf8');
    const long = text.replace(/(?<=^|[ \t])-?\d+(\.\d+)?(?=[ \t]|$)/gm, (number, fraction) =>
      fraction ? number.padEnd(300, '0') : number.replace(/\d+/, (digits) => digits.padStart(300, '0')),
    );
    expect(await longestWord(name, Buffer.from(long))).toBeLessThan(64);
    expect(await parseLut(long, { format: name })).toEqual(await parseLut(text, { format: name }));
  });

  const word = 'x'.repeat(500);
  test.each([
    ['a Discreet header', `LUT: 1 2 ${'1'.repeat(50)}\n0\n1\n`],
    ["another format's title", `TITLE 2024-01-15_${'x'.repeat(40)}\nnonsense\n`],
    ['a .spi1d range', `Version 1\nFrom ${word} 1\nLength 2\nComponents 1\n{\n0\n1\n}\n`],
    ['a .spi1d row', `Version 1\nLength 2\nComponents 1\n{\n${'#'.repeat(500)}\n1\n}\n`],
    ['a .spi3d row', `SPILUT 1.0\n3 3\n2 2 2\n0 0 0 ${'é'.repeat(60)} 0 ${'1-'.repeat(200)}\n`],
    ['broken XML', `<!-- 2024-01-15_${'x'.repeat(100)} --><a>`],
    ['XML with a .spi1d range', `<a>\nFrom ${word} 1\n</a>`],
  ])('a long word in %s is refused', async (_, text) => {
    const src = join(newFolder(), 'a.lut');
    writeFileSync(src, text);
    await expect(createProcessor({ type: 'file', src })).rejects.toEqual(failure('ERR_LUT_PARSE'));
  });

  test('long words in titles, comments and minified XML do no harm', async () => {
    const cube = `TITLE "2024-01-15_${word}"\n${'#'.repeat(200)}\nDOMAIN_MAX 2 2 2\n${gainCube([1, 1, 1])}`;
    expect(await colorThrough(await parseLut(cube), [1, 1, 1])).toEqual(near([0.5, 0.5, 0.5]));
    const clf = readFileSync(fixture('luts', 'matrix.clf'), 'utf8');
    expect(await parseLut(clf.replaceAll('\n', '').replace('id="a"', `id="${word}"`))).toEqual(await parseLut(clf));
  });

  test('sizes are held to the limits before anything is allocated', async () => {
    const ctf = (body: string) => `<ProcessList version="1.7" id="a">\n${body}\n</ProcessList>`;
    const depths = 'inBitDepth="32f" outBitDepth="32f"';
    for (const text of [
      ctf(`<LUT1D ${depths}><IndexMap dim="4000000000">0@0</IndexMap></LUT1D>`),
      ctf(`<LUT3D ${depths}><Array name=">" dim="130 130 130 3"/></LUT3D>`),
      ctf(`<Log ${depths} style="log2"/>\n`.repeat(4097)),
      ctf(`<Info>${'<a>'.repeat(50_000)}${'</a>'.repeat(50_000)}</Info>`),
      ctf(`<Info ${times(300, (i) => `a${i}="1"`).join(' ')}/>`),
      ctf(`<!--${'\n'.repeat(100_000)}-->`),
      `LUT_3D_SIZE 2\n${'0 '.repeat(3e6)}`,
    ])
      await expect(parseLut(text)).rejects.toEqual(overLimit);
    const profile = readFileSync(fixture('io', 'adobe.icc'));
    profile.writeUInt32BE(2e9, profile.indexOf('curv') + 8);
    await expect(parseLut(profile)).rejects.toEqual(failure('ERR_LUT_PARSE', 'cut short'));
    profile.writeUInt32BE(200e6, 128);
    await expect(parseLut(profile)).rejects.toEqual(failure('ERR_LUT_PARSE', 'tags'));
  });

  test.each(['nan', '-inf'])('%s in a CineSpace shaper is refused', async (word) => {
    const text = readFileSync(fixture('luts', 'prelut.csp'), 'utf8').replace('0 0.6 1', `0 ${word} 1`);
    await expect(parseLut(text)).rejects.toEqual(failure('ERR_LUT_PARSE', `:10: "${word}" is not a number`));
  });

  test('a cube of one node is refused, and is never inverted', async () => {
    const src = join(newFolder(), 'a.spi3d');
    writeFileSync(src, 'SPILUT 1.0\n3 3\n1 1 1\n0 0 0 1 1 1\n');
    await expect(createProcessor({ type: 'file', src, direction: 'inverse' })).rejects.toEqual(
      failure('ERR_LUT_PARSE', 'a.spi3d: a 3D LUT must have 2 or more nodes'),
    );
  });

  test('XML made to slow our patterns down is refused', async () => {
    for (const text of [`<a><Slope>${','.repeat(1e6)}`, `<a><Array ${'dim="1" '.repeat(1e5)}`])
      await expect(parseLut(text)).rejects.toMatchObject({ code: expect.stringMatching(/^ERR_(LUT_PARSE|LIMIT)$/) });
  });

  test('a CDL with a very long element name is refused', () => {
    expect(() => parseCdl(`<${'a'.repeat(1e6)}>`)).toThrow(failure('ERR_LUT_PARSE'));
  });

  test('cannot be named often enough to exhaust memory', async () => {
    const src = join(newFolder(), 'a.cube');
    writeFileSync(src, `LUT_3D_SIZE 33\n${'0 0 0\n'.repeat(33 ** 3)}`);
    await expect(createProcessor(Array(4000).fill({ type: 'file', src }))).rejects.toEqual(overLimit);
  });
});
