import { type Command, Option } from 'commander';

import type { GradeFilesOptions } from '../../grade';
import type { MatchMethod } from '../../match';
import { chartOption, cornersFlag, cornersOption } from '../card-flags';
import { addLayerKindFlags } from '../layer-flags';
import { addLutFlags } from '../lut-flags';
import { addRecipeFlags, parseContext } from '../recipe-flags';
import { choicesOf, integerFlag, numberFlag, singleFlag } from '../session';
import { addCodecFlags, addDamageFlag } from '../video/flags';

/** The flags are the library's options, except for these. */
export interface GradeFlags extends Omit<GradeFilesOptions, 'context' | 'depth' | 'bits'> {
  context?: string[];
  depth?: '8' | '10' | '12' | '16' | '32';
  bits?: '8' | '10';
  json?: boolean;
  dryRun?: boolean;
}

export function gradeOptionsOf({ context, depth, bits, ...flags }: GradeFlags): GradeFilesOptions {
  return {
    ...flags,
    context: parseContext(context),
    depth: depth && (Number(depth) as 8 | 10 | 12 | 16 | 32),
    bits: bits && (Number(bits) as 8 | 10),
  };
}

const FORMATS = choicesOf<GradeFilesOptions['format']>({
  png: true,
  jpg: true,
  jpeg: true,
  webp: true,
  tif: true,
  tiff: true,
  exr: true,
  dpx: true,
  mp4: true,
  m4v: true,
  mov: true,
  mkv: true,
  webm: true,
});
const COMPRESSIONS = choicesOf<GradeFilesOptions['compression']>({
  none: true,
  rle: true,
  zips: true,
  zip: true,
  piz: true,
  pxr24: true,
  b44: true,
  b44a: true,
  dwaa: true,
  dwab: true,
});
const METHODS = choicesOf<MatchMethod>({
  mkl: true,
  mvgd: true,
  reinhard: true,
  hm: true,
  'hm-mkl-hm': true,
  'hm-mvgd-hm': true,
  'lab-mean-std': true,
  'lab-ab-quantile': true,
  'rgb-quantile': true,
  idt: true,
});

function tagsFlag(text: string): GradeFlags['tags'] {
  const [primaries, transfer = ''] = text.split(',');
  return { primaries, transfer };
}

export function addVideoFlags(command: Command): Command {
  return addDamageFlag(addCodecFlags(command.optionsGroup('Video:'), 18))
    .addOption(
      new Option(
        '--bits <bits>',
        "the video's bits per sample (default: the input's, or 8 when HDR becomes SDR)",
      ).choices(['8', '10']),
    )
    .option(
      '--tags <primaries,transfer>',
      'the colour tags to write, such as bt709,bt709; use it when a LUT changes the colour space',
      tagsFlag,
    );
}

export function addGradeFlags(command: Command): Command {
  command
    .option('-o, --output <path>', 'a file for one input, or a folder; frames can also go to a sequence or a video')
    .addOption(
      new Option(
        '--format <extension>',
        "the file type of the pictures or videos in an output folder (default: each input's)",
      ).choices(FORMATS),
    )
    .option('--force', 'replace existing files')
    .option('--dry-run', "write nothing, but print each input's colour space, the steps, and the output's tags")
    .option('--json', 'print the result as JSON')
    .optionsGroup('Matching:')
    .option('--match <reference>', "match each input's colours to this picture or video", singleFlag)
    .option('--match-from <space>', "the reference's colour space (default: from its tags, or else the input's)")
    .addOption(new Option('--method <method>', 'the colour matching method (default: mkl)').choices(METHODS))
    .option('--cards', 'match by the colour card in both pictures, pairing its patches unless you give --method')
    .addOption(chartOption('correct each picture so that the colour chart in it has these values'))
    .addOption(cornersOption())
    .option('--match-corners <points>', 'like --corners, for the card in the reference', cornersFlag)
    .option('--smooth', 'replace the match with the closest smooth LUT, which is better for --export and for video')
    .option('--regrain', "restore each picture's gradients after the match, to reduce grain and banding")
    .option('--per-shot', 'match each shot of a video separately')
    .option(
      '--strength <fraction>',
      'how much of the match to apply, from 0 to 1 (default: 1)',
      numberFlag({ min: 0, max: 1 }),
    );
  command
    .optionsGroup('Correcting and converting:')
    .option('--exposure <stops>', 'brighten or darken in linear light', numberFlag({ min: -32, max: 32 }));
  addRecipeFlags(command)
    .optionsGroup('Pictures:')
    .option(
      '--layer <name>',
      'grade only this layer of an EXR (default: every layer for an EXR output, otherwise the main picture)',
    );
  addLayerKindFlags(command)
    .addOption(
      new Option(
        '--alpha <mode>',
        'for an EXR, convert divides by alpha before grading, and keep grades the premultiplied values (default: convert)',
      ).choices(['convert', 'keep']),
    )
    .addOption(
      new Option(
        '--depth <bits>',
        "the output's bits per sample; 16 is half floats in an EXR, and 10 and 12 are for DPX (default: the input's, if the format has it)",
      ).choices(['8', '10', '12', '16', '32']),
    )
    .addOption(
      new Option(
        '--compression <method>',
        "the compression method for EXR and TIFF (default: an EXR's own, or else zip)",
      ).choices(COMPRESSIONS),
    )
    .option('--quality <1-100>', 'JPEG and WebP quality (default: 90)', integerFlag({ min: 1, max: 100 }))
    .option('--lossless', 'write lossless WebP')
    .option('--resize <size>', 'resize to fit within a size (1920x1080), or to a width (1920x) or a height (x1080)')
    .option('--dither', 'add fine noise when rounding to 8 bits, to prevent banding')
    .addOption(
      new Option(
        '--effort <level>',
        'how hard lossless compression works; small is slower and makes smaller files (default: fast)',
      ).choices(['fast', 'small']),
    )
    .option('--frames <ranges>', 'which frames of a sequence to grade, such as 1001-1100 or 1-9x2,12')
    .option(
      '--fps <rate>',
      'the frame rate of a video that is made from pictures (default: from the first picture, or 25)',
      numberFlag(),
    )
    .addOption(
      new Option('--byte-order <order>', "the byte order of a DPX output (default: the input's, or big)").choices([
        'big',
        'little',
      ]),
    )
    .option(
      '--keep-metadata',
      'copy Exif, XMP, IPTC and resolution to the output, including any GPS position (default: strip them)',
    )
    .option(
      '--max-pixels <count>',
      'refuse a picture with more pixels than this (default: 268435456)',
      integerFlag({ min: 1 }),
    )
    .optionsGroup('Exporting:')
    .option('--export <file>', 'also export the whole grade as a LUT, CLF, CTF or JSON file, or as the closest CDL');
  return addLutFlags(command)
    .optionsGroup('Many machines:')
    .addOption(
      new Option('--queue <url>', 'send the work to `tristim worker` processes through this Redis server').conflicts(
        'export',
      ),
    )
    .option(
      '--queue-name <name>',
      "the queue's name, so that several groups of workers can share one server (default: tristim)",
    );
}
