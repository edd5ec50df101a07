// Mutations that know the text formats: their numbers, counts, tags, aliases, references and variables.

/** Returns a whole number from 0 up to, but not including, `bound`. */
export type Random = (bound: number) => number;
export type Mutation = (text: string, random: Random) => string;

/** Mulberry32, so that a seed names an input. */
export function seededRandom(seed: number): Random {
  let state = Math.imul(seed, 0x9e3779b1);
  return (bound) => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), 1 | state);
    bits = (bits + Math.imul(bits ^ (bits >>> 7), 61 | bits)) ^ bits;
    return Math.floor((((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32) * bound);
  };
}

export function pick<Item>(items: readonly Item[], random: Random): Item {
  return items[random(items.length)]!;
}

/** Changes one match of a pattern. Headers decide the most, so half of the time it is among the first few. */
function change(pattern: RegExp, replace: (found: string, random: Random, text: string) => string): Mutation {
  return (text, random) => {
    const matches = [...text.slice(0, 20_000).matchAll(pattern)];
    if (matches.length === 0) return text;
    const { 0: found, index } = pick(random(2) === 0 ? matches.slice(0, 12) : matches, random);
    return text.slice(0, index) + replace(found, random, text) + text.slice(index + found.length);
  };
}

function another(pattern: RegExp): Mutation {
  return change(pattern, (found, random, text) => pick(text.slice(0, 20_000).match(pattern) ?? [found], random));
}

function repeated(piece: string, random: Random): string {
  const times = pick([2, 3, 16, 33, 64, 200, 300, 4097, 50_000], random);
  return piece.repeat(Math.min(times, Math.ceil(500_000 / (piece.length + 1))));
}

const ODD_NUMBERS =
  '0 1 2 3 4 -1 -0 129 130 255 256 65535 65536 1048577 2147483647 -2147483648 4294967296 99999999999999999999 0.5 1e-45 1e38 -1e38 1e39 1e308 1e999 nan inf -inf 0x10 0,5 1,000 . - 1e'.split(
    ' ',
  );
const ODD_PIECES = [
  ...'\n\r\t\v\0 #"\'<>&[]{}:,;$%*()\\|'.split(''),
  '\xff',
  '\xc2\xa0',
  '\xef\xbb\xbf',
  '\xff\xff\xff\xff',
  '\x7f\xff\xff\xff',
  '\0\0\0\0',
];
const NUMBER = /-?\d+(?:\.\d+)?/g;
const WORD = /[A-Za-z_]\w*/g;
const LINE = /^.*\n/gm;

/** For any format. The text is bytes, as Latin-1. */
export const GENERAL: readonly Mutation[] = [
  ...Array<Mutation>(5).fill(change(NUMBER, (_, random) => pick(ODD_NUMBERS, random))),
  change(NUMBER, (found, random) => String(Number(found) + pick([-1, 1], random))),
  change(NUMBER, (found, random) => found + repeated(pick(['0', '9'], random), random)),
  (text, random) => text.replaceAll(pick(text.slice(0, 200).match(NUMBER) ?? ['0'], random), pick(ODD_NUMBERS, random)),
  change(WORD, repeated),
  change(WORD, (found) => found.toUpperCase()),
  another(WORD),
  another(LINE),
  change(LINE, () => ''),
  change(LINE, repeated),
  change(/\s/g, (found, random) => pick(['', repeated(found, random)], random)),
  change(/[^]/g, (found, random) => pick(ODD_PIECES, random) + pick([found, ''], random)),
  change(/[^]/g, (_, random) => repeated(pick(ODD_PIECES, random), random)),
  change(/[^]{4}/g, (_, random) => pick(ODD_PIECES.slice(-3), random)),
  change(/[^]/g, (_, random) => String.fromCharCode(random(256))),
  (text, random) => text.slice(0, random(text.length)),
];

const KEYWORD_LINES = [
  ...[
    'LUT_3D_SIZE 2',
    'LUT_1D_SIZE 2',
    'DOMAIN_MIN 0 0 0',
    'LUT_3D_INPUT_RANGE 0 1',
    'LUT_IN_VIDEO_RANGE',
    'TITLE 1 2 x',
  ],
  ...[
    'From 0 1',
    'Components 3',
    'Length 2',
    '{',
    '}',
    'LUT: 1 2 16f',
    'BEGIN METADATA',
    'CSPLUTV100',
    'SPILUT',
    '# end',
    '3D {',
  ],
];
const DEPTHS = 'inBitDepth="32f" outBitDepth="32f"';
const PATHS = ['plain.cube', 'tables.clf', 'input', '../secret.cube', '/dev/zero', '$TRISTIM_SECRET', '.', '', 'a&#0;'];

export const LUT: readonly Mutation[] = [
  change(LINE, (found, random) => `${pick(KEYWORD_LINES, random)}\n${found}`),
  change(/<\/\w+>/g, (found, random) => `${found}<Reference path="${pick(PATHS, random)}" inverted="true" ${DEPTHS}/>`),
  change(/<Array /g, (found, random) => `<IndexMap dim="${pick(ODD_NUMBERS, random)}">0@0 1@8</IndexMap>${found}`),
  change(/<\w[^<>]*>/g, repeated),
  change(/<(\w+)\b[^<>]*>[^]{0,999}?<\/\1>/g, (found, random) => pick(['', repeated(found, random)], random)),
  another(/<(\w+)\b[^<>]*>[^]{0,999}?<\/\1>/g),
  another(/"[^"\n]*"/g),
  change(/ \w+="[^"]*"/g, (_, random) =>
    pick(['', ' halfDomain="true"', ' rawHalfs="true"', ' version="1.3"'], random),
  ),
  change(/32f/g, (_, random) => pick(['8i', '10i', '16f'], random)),
  change(
    /<\w/g,
    (found, random) => pick(['<!DOCTYPE a [<!ENTITY b "c">]>', '<!--', '<![CDATA[', '<?a ', '<Info>'], random) + found,
  ),
];

const TAGGED = /!<\w+>/g;
const TRANSFORM = /!<\w+Transform> \{[^{}]*\}/g;

function aliasPyramid(found: string, random: Random): string {
  const levels = Array.from(
    { length: 1 + random(12) },
    (_, i) => `&p${i + 1} !<GroupTransform> {children: [*p${i}${`, *p${i}`.repeat(random(9))}]}`,
  );
  return `!<GroupTransform> {children: [&p0 ${found}, ${levels.join(', ')}]}`;
}

function nested(found: string, random: Random): string {
  const depth = pick([1, 31, 33, 600, 5000], random);
  return '!<GroupTransform> {children: ['.repeat(depth) + found + ']}'.repeat(depth);
}

/** Names a colour space or a look from inside a definition, which may close a circle. */
function naming(_: string, random: Random, text: string): string {
  const name = (): string => pick(text.slice(0, 20_000).match(/(?<=name: )\w+/g) ?? ['a'], random);
  const transforms = [
    `!<ColorSpaceTransform> {src: ${name()}, dst: ${name()}}`,
    `!<LookTransform> {src: ${name()}, dst: ${name()}, looks: "${pick(['', '-', ' +', '|', '$A,'], random)}${name()}"}`,
    `!<DisplayViewTransform> {src: ${name()}, display: screen, view: ${name()}}`,
    `!<FileTransform> {src: "${pick(PATHS, random)}"}`,
  ];
  return pick(transforms, random);
}

const anchor = change(/(?<=: |- )(?=\S)/g, (_, random) => `&${pick(['a', 'b'], random)} `);
const alias = change(/!<\w+> \{[^{}]*\}|(?<=: )\w+/g, (_, random) => `*${pick(['a', 'b'], random)}`);

export const CONFIG: readonly Mutation[] = [
  (text, random) => alias(anchor(text, random), random),
  change(
    /!<GroupTransform> \{children: \[/g,
    (found, random) => `${pick(['&a ', '&a\n        ', '# x\n        &a\t'], random)}${found}*a, `,
  ),
  change(TRANSFORM, aliasPyramid),
  change(TRANSFORM, nested),
  ...Array<Mutation>(4).fill(change(TRANSFORM, naming)),
  another(TRANSFORM),
  another(TAGGED),
  another(/(?<=(?:name|src|dst|colorspace|process_space|view_transform|looks): )\w+/g),
  change(/(?<=Transform> \{)/g, () => 'direction: inverse, '),
  change(/(?<=: )[\w$]+/g, (_, random) =>
    pick(['$A', '"${A}$B"', '"%B%"', '"$"', '"$A$A"', '~', '[]', '{}', '|', '"\\t"'], random),
  ),
  change(/^ +/gm, (found, random) => pick([found.slice(1), `${found} `, `${found}? `, `${found}- `], random)),
];

const JSON_NUMBER = /(?<=[ [])-?\d+(?:\.\d+)?(?=[,\]} \n])/g;
const JSON_STEP = /\{ "type": [^{}]*\}/g;
const FINITE_NUMBERS = ODD_NUMBERS.filter((number) => /^-?\d+(?:\.\d+)?(?:e-?\d+)?$/.test(number));
const WRAPPERS = ['"type": "mix", "amount": 0.5', '"type": "extrapolate"'];

/** These keep the text valid JSON. */
export const TRANSFORM_JSON: readonly Mutation[] = [
  ...Array<Mutation>(6).fill(change(JSON_NUMBER, (_, random) => pick(FINITE_NUMBERS, random))),
  another(JSON_NUMBER),
  another(JSON_STEP),
  change(JSON_NUMBER, (found, random) => found + repeated(`, ${found}`, random)),
  change(/(?<=\{ )"type"/g, () => '"direction": "inverse", "type"'),
  change(JSON_STEP, (found, random) => `{ ${pick(WRAPPERS, random)}, "transform": ${found} }`),
  change(JSON_STEP, (found, random) => `[${repeated(`${found}, `, random)}${found}]`),
  change(JSON_STEP, (_, random) => `{ "type": "file", "src": "${pick(PATHS, random)}" }`),
  change(/(?<=": )"[^"]*"/g, (found, random) =>
    pick(['null', '""', '"$TRISTIM_SECRET"', '"\\u0001<"', `"${repeated(`${found.slice(1, -1)},`, random)}"`], random),
  ),
];
