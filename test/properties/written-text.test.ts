import fc from 'fast-check';
import sax from 'sax';

import { exportTransform, lutFormats, parseConfig, parseLut } from '../../lib';
import { colorThrough, configText, near, spaceText } from '../transform/support';
import { holds } from './support';

const PIECES = [
  ...'\x01\x1b\x7f\t\n\r<>&"\'#\\é\x85\ufffe\uffff\u2028',
  '\ud800',
  '😀',
  ']]>',
  '-->',
  '&amp;',
  '\nFrom ',
  'x'.repeat(70),
  '\n0 0 0\n',
];
const texts = fc
  .array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 5 })
  .map((pieces) => `a${pieces.join('')}z`);
// eslint-disable-next-line no-control-regex
const ILLEGAL = /[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|\p{Surrogate}/u;
const cdlWith = (text: string) => ({ type: 'cdl', slope: 0.5, id: text, description: text }) as const;

function descriptionsIn(xml: string) {
  const parser = sax.parser(true);
  const found: string[] = [];
  let open = '';
  parser.onopentag = ({ name }) => (open = name);
  parser.onclosetag = () => (open = '');
  parser.ontext = (text) => open === 'Description' && found.push(text);
  parser.write(xml).close();
  return found;
}

test('whatever its id and description, a correction exports to a file that reads back, or is refused by name', async () => {
  const formats = lutFormats().filter(({ writable }) => writable);
  await holds(fc.tuple(texts, fc.constantFrom(...formats)), 250, async ([text, { name, extension }]) => {
    const isXml = /^c(c|cc|dl|lf|tf)$/.test(extension);
    const onWarning = jest.fn();
    const exporting = exportTransform(cdlWith(text), name, { onWarning, size: isXml ? undefined : 5 });
    if (ILLEGAL.test(text) && /^c(c|cc|dl)$/.test(extension))
      return expect(exporting).rejects.toMatchObject({
        code: 'ERR_INVALID_VALUE',
        message: expect.stringContaining('cdl.'),
      });
    const written = await exporting;
    expect(written).not.toMatch(ILLEGAL);
    if (isXml && !ILLEGAL.test(text)) expect([descriptionsIn(written), onWarning.mock.calls]).toEqual([[text], []]);
    expect(await colorThrough(await parseLut(written, { format: name, cccId: 0 }), [1, 1, 1])).toEqual(
      near([0.5, 0.5, 0.5], 3),
    );
  });
});

test("a control character in a name of a config's becomes a space, with a warning", async () => {
  const config = await parseConfig(configText(spaceText('a', '!<LogTransform> {name: "x\\x01y"}')));
  const onWarning = jest.fn();
  const ctf = await exportTransform({ type: 'colorSpace', src: 'lin', dst: 'a' }, 'ctf', { config, onWarning });
  expect(ctf).toContain('name="x y"');
  expect(onWarning.mock.calls).toEqual([[expect.stringContaining('control characters')]]);
});
