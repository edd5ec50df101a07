import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';

import { encodeImage, gradeFiles, gradeImage, readImage, writeImage } from '../../lib';
import { prepareBatch } from '../../lib/grade/batch';
import { gradeOfPicture, planPicture } from '../../lib/grade/picture';
import { Workspace } from '../../lib/grade/workspace';
import { createJob } from '../../lib/queue/job';
import { gradePicture } from '../../lib/queue/perform';
import { exiftool, tagsOf } from '../io/exiftool';
import { ffmpeg } from '../io/pattern';
import { damaged, expectResultOrCause, holds } from '../properties/support';
import { tristim } from '../support/cli';
import { useFolders } from '../support/files';
import { noiseImage } from '../support/images';
import { failure } from '../support/runtime';
import { graded, still, withChunks, words } from './support';

const newFolder = useFolders();
const keepMetadata = true;
const picture = noiseImage(24, 16, 3, 'uint8');
const quietly = { onWarning: () => undefined };

function saved(name: string, bytes: Uint8Array) {
  const path = join(newFolder(), name);
  writeFileSync(path, bytes);
  return path;
}

function withSegment(jpeg: Uint8Array, marker: number, ...parts: (string | Uint8Array)[]) {
  const data = Buffer.concat(parts.map((part) => Buffer.from(part as string)));
  return Buffer.concat([
    jpeg.subarray(0, 2),
    words(0xff000000 + (marker << 16) + data.length + 2),
    data,
    jpeg.subarray(2),
  ]);
}

/** A big-endian Exif block with a maker note like Canon's, whose text is found by an offset from the block's start. */
function exifWithNote(noteOffset: number) {
  const entry = (tag: number, type: number, count: number, value: number) => words(tag * 0x10000 + type, count, value);
  const directory = (...entries: Buffer[]) => Buffer.concat([Buffer.of(0, entries.length), ...entries, words(0)]);
  const head = Buffer.concat([
    Buffer.from('MM\0*\0\0\0\x08'),
    directory(entry(0x10f, 2, 6, 38), entry(0x8769, 4, 1, 44)),
    Buffer.from('Canon\0'),
    directory(entry(0x927c, 7, 30, noteOffset)),
  ]);
  const note = [directory(entry(6, 2, 12, noteOffset + 18)), Buffer.from('Test camera\0')];
  return Buffer.concat([Buffer.concat([head], noteOffset), ...note]);
}

let photo: Buffer;

beforeAll(async () => {
  const folder = newFolder();
  const [path, thumbnail] = [join(folder, 'a.jpg'), join(folder, 'small.jpg')];
  await writeImage(thumbnail, noiseImage(8, 8, 3, 'uint8'));
  writeFileSync(path, withSegment(await encodeImage(picture, 'jpeg'), 0xe1, 'Exif\0\0', exifWithNote(200)));
  const tags = [
    ...['IFD0:Orientation#=6', 'IFD0:XResolution=300', 'IFD0:YResolution=150', 'IFD0:ResolutionUnit#=2', 'Artist=Zoë'],
    ...['ExifIFD:ExifImageWidth=24', 'ExifIFD:ExifImageHeight=16', 'ExifIFD:ColorSpace#=65535', 'InteropIndex#=R03'],
    ...['ExifIFD:ExposureTime=1/250', 'UserComment=Größe ✓', 'GPSLatitude=51.5', 'GPSLatitudeRef=N'],
    ...['XMP-tiff:Orientation#=6', 'XMP-exif:ColorSpace#=65535', 'XMP-exif:ExifImageWidth=24', 'XMP:Title=A <b> & "c"'],
    ...['XMP-photoshop:ICCProfileName=Adobe RGB (1998)', 'IPTC:Keywords=dusk', 'IPTC:Keywords=sea', 'IPTC:City=Bath'],
    ...[`ThumbnailImage<=${thumbnail}`, `XMP-xmp:ThumbnailImage<=${thumbnail}`],
  ];
  exiftool(...tags.map((tag) => `-${tag}`), path);
  photo = readFileSync(path);
});

const UNCHANGED = {
  'IFD0:Make': 'Canon',
  'IFD0:Artist': 'Zoë',
  'ExifIFD:ExposureTime': 0.004,
  'ExifIFD:UserComment': 'Größe ✓',
  'GPS:GPSLatitude': 51.5,
  'Canon:CanonImageType': 'Test camera',
  'XMP-dc:Title': 'A <b> & "c"',
};
const IPTC = { 'IPTC:Keywords': ['dusk', 'sea'], 'IPTC:City': 'Bath' };
const PUT_RIGHT = {
  'IFD0:Orientation': 1,
  'IFD0:XResolution': 150,
  'IFD0:YResolution': 300,
  'ExifIFD:ExifImageWidth': 16,
  'ExifIFD:ExifImageHeight': 24,
  'ExifIFD:ColorSpace': 1,
  'InteropIFD:InteropIndex': 'R98',
  'XMP-tiff:Orientation': 1,
  'XMP-exif:ColorSpace': 1,
  'XMP-exif:ExifImageWidth': 16,
};

test.each(['jpg', 'png', 'webp', 'tif'])(
  'metadata is put right on its way to %s, and read from there',
  async (format) => {
    const input = saved('a.jpg', photo);
    const kept = await graded(newFolder(), input, `a.${format}`, { keepMetadata });
    const stripped = await graded(newFolder(), input, `a.${format}`);
    const again = await graded(newFolder(), kept.output, 'b.jpg', { keepMetadata });
    expect(kept.image).toEqual(stripped.image);
    expect(readFileSync(stripped.output).includes('Canon')).toBe(false);
    for (const tags of [tagsOf(kept.output), tagsOf(again.output)]) {
      expect(tags).toMatchObject({ ...UNCHANGED, ...PUT_RIGHT, ...(format !== 'webp' && IPTC) });
      expect(Object.keys(tags).filter((name) => /Thumbnail|ICCProfileName|Warning|Error/.test(name))).toEqual([]);
    }
    expect(kept.warnings.filter((warning) => warning.includes('IPTC'))).toHaveLength(format === 'webp' ? 1 : 0);
  },
);

test('the colour marks follow the output', async () => {
  const input = saved('a.jpg', photo);
  const marks = async (to: string) => {
    const tags = tagsOf((await graded(newFolder(), input, 'a.jpg', { keepMetadata, to })).output);
    return [tags['ExifIFD:ColorSpace'], tags['XMP-exif:ColorSpace'], tags['InteropIFD:InteropIndex']];
  };
  expect(await marks('input')).toEqual([65535, 65535, 'R03']);
  expect(await marks('Display P3')).toEqual([65535, 65535, undefined]);
});

test('gradeImage with encodeImage gives the bytes of the command', async () => {
  const input = saved('a.jpg', photo);
  await tristim(['grade', input, '--keep-metadata', '-o', `${input}.png`]);
  const { image } = await gradeImage(photo, { keepMetadata, ...quietly });
  expect(readFileSync(`${input}.png`).equals(await encodeImage(image, 'png'))).toBe(true);
  expect(Buffer.from(await encodeImage(image, 'png', { keepMetadata: false })).includes('Canon')).toBe(false);
});

test("a queue's job keeps metadata, and a DPX's depth and byte order, with the same bytes", async () => {
  const input = saved('a.jpg', photo);
  for (const [name, options] of [
    ['a.tif', { keepMetadata }],
    ['a.dpx', { depth: 10, byteOrder: 'little' }],
  ] as const) {
    const output = join(newFolder(), name);
    const { items, grader, file } = await prepareBatch(input, { ...options, output, ...quietly });
    const plan = await planPicture(items[0], grader, file);
    const job = createJob(
      { input, output },
      { ...plan.settings, ...(await gradeOfPicture(plan, grader, undefined)) },
      false,
    );
    await gradePicture(JSON.parse(JSON.stringify(job)), { input, output }, output, new Workspace(), quietly);
    expect(readFileSync(output).equals(readFileSync((await graded(newFolder(), input, name, options)).output))).toBe(
      true,
    );
  }
});

test('a maker note that lay too far in for a JPEG is moved, and stays readable', async () => {
  const path = saved('a.jpg', await encodeImage({ ...picture, metadata: { exif: exifWithNote(90_000) } }, 'jpeg'));
  const tags = tagsOf(path);
  expect([tags['Canon:CanonImageType'], tags['ExifTool:Warning']]).toEqual(['Test camera', undefined]);
});

test.each(['png', 'jpeg', 'webp', 'tiff'] as const)(
  'a resolution alone survives in %s, beside alpha',
  async (format) => {
    const image = { ...noiseImage(5, 4, 4, 'uint8'), metadata: { resolution: { x: 300, y: 72 } } };
    const options = { lossless: true };
    const { metadata, ...pixels } = await readImage(await encodeImage(image, format, options), { keepMetadata });
    expect(metadata?.resolution).toEqual({ x: 300, y: 72 });
    expect(pixels).toEqual(await readImage(await encodeImage(image, format, { ...options, keepMetadata: false })));
  },
);

function packet(attributes: string, content = '') {
  const rdf = `<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"><rdf:Description rdf:about="" ${attributes}>`;
  return `<x:xmpmeta xmlns:x="adobe:ns:meta/">${rdf}${content}</rdf:Description></rdf:RDF></x:xmpmeta>`;
}

test('XMP is corrected under any prefix, and a large packet becomes extended XMP', async () => {
  const namespaces = 'xmlns:t="http://ns.adobe.com/tiff/1.0/" xmlns:xmp="http://ns.adobe.com/xap/1.0/"';
  const label = 'é'.repeat(50_000);
  const xmp = packet(`${namespaces} t:Orientation = '8'`, `<xmp:Label>${label}</xmp:Label>`);
  const jpeg = await encodeImage({ ...picture, metadata: { xmp } }, 'jpeg');
  const { output } = await graded(newFolder(), saved('a.jpg', jpeg), 'a.jpg', { keepMetadata });
  expect(tagsOf(output)).toMatchObject({ 'XMP-tiff:Orientation': 1, 'XMP-xmp:Label': label });
});

test('what EXR and DPX cannot hold gets a warning', async () => {
  for (const name of ['a.exr', 'a.dpx']) {
    const { warnings } = await graded(newFolder(), saved('a.jpg', photo), name, { keepMetadata });
    expect(warnings).toContainEqual(expect.stringContaining('no place for this metadata: Exif, XMP, IPTC, resolution'));
  }
});

test('pages, frames and gain maps that are left behind get a warning', async () => {
  const jpeg = await encodeImage(picture, 'jpeg');
  const xmp = (text: string) => withSegment(jpeg, 0xe1, 'http://ns.adobe.com/xap/1.0/\0', packet(text));
  const ultraHdr = xmp('xmlns:hdrgm="http://ns.adobe.com/hdr-gain-map/1.0/" hdrgm:Version="1.0"');
  // Apple marks only the second picture, which an index of 58 bytes points at.
  const index = Buffer.concat([
    Buffer.from('MM\0*\0\0\0\x08\0\x01'),
    words(0xb0020007, 32, 26, 0, 0, 0, 0, 0, 0, 0, jpeg.length + 56, 0),
  ]);
  const second = xmp(
    'xmlns:a="http://ns.apple.com/pixeldatainfo/1.0/" a:AuxiliaryImageType="urn:com:apple:photo:2020:aux:hdrgainmap"',
  );
  const animation = (name: string, frames: number, format: string) => {
    const path = join(newFolder(), name);
    ffmpeg(Buffer.of(), `-f lavfi -i testsrc=s=32x32:r=1 -frames:v ${frames} -f ${format} ${path}`);
    return path;
  };
  const cases: [string, string?][] = [
    [still('two.tif'), 'every page after the first'],
    [animation('a.gif', 2, 'gif'), 'every frame after the first'],
    [animation('a.png', 2, 'apng'), 'every frame after the first'],
    [animation('a.webp', 2, 'webp'), 'every frame after the first'],
    [saved('a.jpg', ultraHdr), 'its HDR gain map'],
    [saved('a.jpg', withSegment(jpeg, 0xe2, 'urn:iso:std:iso:ts:21496:-1\0\0\0\0\0')), 'its HDR gain map'],
    [saved('a.jpg', Buffer.concat([withSegment(jpeg, 0xe2, 'MPF\0', index), second])), 'its HDR gain map'],
    [animation('a.gif', 1, 'gif')],
    [saved('a.jpg', jpeg)],
  ];
  for (const [input, extra] of cases)
    expect((await graded(newFolder(), input, 'a.png')).warnings).toEqual(
      extra ? [`${input}: ${extra} is left behind`] : [],
    );
  const { output } = await graded(newFolder(), saved('a.jpg', ultraHdr), 'a.jpg', { keepMetadata });
  expect(readFileSync(output).includes('hdrgm:Version')).toBe(false);
});

test("a folder's or a pattern's pictures that cannot be read are named", async () => {
  const folder = newFolder();
  await writeImage(join(folder, 'a.png'), picture);
  for (const name of ['b.PSD', 'c.cr3', 'd.cin', 'notes.txt']) writeFileSync(join(folder, name), '');
  for (const input of [folder, join(folder, '*')]) {
    const onWarning = jest.fn();
    expect((await gradeFiles(input, { output: newFolder(), onWarning })).files).toMatchObject([{ status: 'done' }]);
    expect(onWarning.mock.calls).toEqual([[expect.stringContaining('left out b.PSD, c.cr3, d.cin, since')]]);
  }
});

test('a damaged block is left out with a warning, and the rest is kept', async () => {
  const jpeg = withSegment(photo, 0xe1, 'http://ns.adobe.com/xap/1.0/\0<x:xmpmeta><open>');
  const { output, warnings } = await graded(newFolder(), saved('a.jpg', jpeg), 'a.jpg', { keepMetadata });
  expect(warnings).toContainEqual(expect.stringContaining('its XMP is damaged'));
  expect(tagsOf(output)).toMatchObject({ 'IFD0:Artist': 'Zoë', ...IPTC });
  await expect(
    encodeImage({ ...picture, metadata: { exif: Buffer.from('not an Exif block') } }, 'png'),
  ).rejects.toEqual(failure('ERR_INVALID_VALUE', 'image.metadata.exif is damaged'));
});

test('metadata that inflates or nests past the limits is refused', async () => {
  const png = await encodeImage(picture, 'png');
  const keyword = (flag: number) => Buffer.from(`XML:com.adobe.xmp\0${String.fromCharCode(flag)}\0\0\0`);
  for (const parts of [
    [keyword(1), deflateSync(Buffer.alloc(17 << 20))],
    [keyword(0), Buffer.from('<a>'.repeat(300))],
  ])
    await expect(readImage(withChunks(png, { iTXt: Buffer.concat(parts) }), { keepMetadata })).rejects.toEqual(
      failure('ERR_LIMIT'),
    );
});

test('whatever metadata is read from a damaged file can be written to every format', async () => {
  const formats = ['jpeg', 'png', 'webp', 'tiff'] as const;
  const { metadata } = await readImage(photo, { keepMetadata });
  const small = { ...noiseImage(2, 2, 3, 'uint8'), metadata };
  const seeds = await Promise.all(formats.map((format) => encodeImage(small, format, quietly)));
  await holds(
    damaged(() => seeds),
    400,
    async ({ bytes }) => {
      let found = metadata;
      await expectResultOrCause(async () => {
        found = (await gradeImage(bytes, { keepMetadata, maxPixels: 1e6, ...quietly })).image.metadata;
      });
      for (const format of formats) await encodeImage({ ...small, metadata: found }, format, quietly);
    },
  );
});
