import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';

import { createProgram } from '../../lib/cli/program';
import { gradeCommand, type Input } from '../../lib/view/command';
import { browserCommand, quoteCommand } from '../../lib/view/platform';

const picture: Input = { path: 'a/shot.exr', kind: 'picture' };
const sequence: Input = { path: 'a/shot.####.exr', kind: 'sequence' };
const video: Input = { path: 'a/clip.mov', kind: 'video' };

test.each([
  [picture, {}, 'shot-graded.png'],
  [picture, { format: 'jpg' }, 'shot-graded.jpg'],
  [picture, { output: 'out.tif' }, 'out.tif'],
  [picture, { output: 'out/' }, 'out/shot.exr'],
  [sequence, {}, 'shot-graded.####.png'],
  [sequence, { format: 'mp4' }, 'shot-graded.mp4'],
  [{ path: 'a/%04d.png', kind: 'sequence' }, {}, 'graded%04d.png'],
  [video, { format: 'jpg' }, 'clip-graded.mov'],
  [{ path: 'clip.avi', kind: 'video' }, {}, 'clip-graded.mp4'],
] as const)('%j with %j goes to %s', (input, options, output) => {
  expect(gradeCommand(input, options)).toEqual(['tristim', 'grade', resolve(input.path), '-o', resolve(output)]);
});

test("each of grade's flags that view takes goes into the command for some input", () => {
  const { commands } = createProgram({
    signal: new AbortController().signal,
    onWarning: () => undefined,
    failed: false,
  });
  const flags = commands
    .find((command) => command.name() === 'view')
    .options.filter(({ long }) => !/^--(port|no-open|output|format)$/.test(long));
  const options = Object.fromEntries(flags.map((flag) => [flag.attributeName(), flag.isBoolean() || 'x']));
  Object.assign(options, { context: { A: 'b' }, corners: [], matchCorners: [] });
  const words = [
    ...gradeCommand(picture, options),
    ...gradeCommand(sequence, { ...options, format: 'mp4' }),
    ...gradeCommand(video, options),
  ];
  expect(flags.length).toBeGreaterThan(40);
  expect(flags.map(({ long }) => long).filter((flag) => !words.includes(flag))).toEqual([]);
});

test('lists, records and points are spelt as the flags take them, and neutral values are left out', () => {
  const corners = [
    { x: 1, y: 2 },
    { x: 3, y: 4 },
  ];
  const options = {
    lut: ['a.cube', 'b.cube'],
    lutStrength: 1,
    exposure: 0,
    context: { SHOT: 'a=1' },
    corners,
    smooth: false,
    crf: 3,
  };
  expect(gradeCommand(picture, options).slice(3, -2).join('|')).toBe(
    '--context|SHOT=a=1|--corners|1,2 3,4|--lut|a.cube|--lut|b.cube',
  );
});

test('a POSIX shell gives every word back as it was', () => {
  const words = [
    '',
    "it's",
    'a b',
    '$HOME `id` $(id)',
    '#1',
    'f.####.exr',
    '*',
    '~',
    '=a',
    'a\nb',
    '"\\',
    '!;&|<>',
    'é',
  ];
  const printed = execFileSync('sh', ['-c', quoteCommand(['printf', '%s\\0', ...words], 'linux')], {
    encoding: 'utf8',
  });
  expect(printed.split('\0').slice(0, -1)).toEqual(words);
});

test('on Windows, double quotes are used wherever PowerShell leaves their content alone', () => {
  const words = [
    'tristim',
    'C:\\a\\b.exr',
    '--exposure',
    '-1.5',
    'ACES 2.0',
    'a,b',
    'a&b',
    "C:\\$x\\it's",
    'C:\\a b\\',
  ];
  expect(quoteCommand(words, 'win32')).toBe(
    `tristim C:\\a\\b.exr --exposure -1.5 "ACES 2.0" "a,b" "a&b" 'C:\\$x\\it''s' 'C:\\a b\\'`,
  );
});

test('each system opens the browser with the address as one argument', () => {
  const programs = (['linux', 'darwin', 'win32'] as const).map((platform) => browserCommand('url', platform).join(' '));
  expect(programs).toEqual(['xdg-open url', 'open url', 'rundll32 url.dll,FileProtocolHandler url']);
});
