import { type Command, Option } from 'commander';

import type { GradeFilesOptions } from '../../grade';
import type { MatchMethod } from '../../match';
import { chartOption, cornersFlag, cornersOption } from '../card-flags';
import { addLayerKindFlags } from '../layer-flags';
import { addLutFlags } from '../lut-flags';
import { addRecipeFlags } from '../recipe-flags';
import { choicesOf, integerFlag, numberFlag, singleFlag } from '../session';
import { addCodecFlags, addDamageFlag } from '../video/flags';

/** The flags are the library's options, but for these. */
export interface GradeFlags extends Omit<GradeFilesOptions, 'context' | 'depth' | 'bits'> {
  context?: string[];
  depth?: '8' | '10' | '12' | '16' | '32';
  bits?: '8' | '10';
  json?: boolean;
  dryRun?: boolean;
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
      new Option('--bits <bits>', "bits a sample of video (default: the input's, or 8 when HDR becomes SDR)").choices([
        '8',
        '10',
      ]),
    )
    .option(
      '--tags <primaries,transfer>',
      'tags for video whose colour space a LUT changes, such as bt709,bt709',
      tagsFlag,
    );
}

export function addGradeFlags(command: Command): Command {
  command
    .option(
      '-o, --output <path>',
      'a file for one input, or else a folder; frames can also go to a sequence or a video',
    )
    .addOption(
      new Option(
        '--format <extension>',
        "of the pictures or the videos in an output folder (default: each input's)",
      ).choices(FORMATS),
    )
    .option('--force', 'replace existing files')
    .option('--dry-run', "print each input's colour space, the steps, and the output with its tags, and write nothing")
    .option('--json', 'print the result as JSON')
    .optionsGroup('Matching:')
    .option('--match <reference>', 'make each input look like this picture or video', singleFlag)
    .option('--match-from <space>', "the reference's colour space (default: by its tags, or else the input's)")
    .addOption(new Option('--method <method>', 'of matching (default: mkl)').choices(METHODS))
    .option('--cards', 'match by the colour card in each picture: patch to patch, or else by --method')
    .addOption(chartOption('correct each picture by its chart, to these values'))
    .addOption(cornersOption())
    .option('--match-corners <points>', 'the same, in the reference', cornersFlag)
    .option('--smooth', 'use the nearest smooth LUT, which suits --export and other frames')
    .option('--regrain', "restore each picture's gradients, which removes grain and banding")
    .option('--per-shot', 'match each shot of a video by itself')
    .option('--strength <fraction>', 'of the match, from 0 to 1 (default: 1)', numberFlag({ min: 0, max: 1 }));
  addRecipeFlags(command.optionsGroup('Correcting and converting:'))
    .optionsGroup('Pictures:')
    .option('--layer <name>', 'the one layer of an EXR to grade (default: all into an EXR, or else the main picture)');
  addLayerKindFlags(command)
    .addOption(
      new Option('--alpha <mode>', "keep: grade an EXR's premultiplied values as they are (default: convert)").choices([
        'convert',
        'keep',
      ]),
    )
    .addOption(
      new Option(
        '--depth <bits>',
        "of the output; 16 is half floats in an EXR, and 10 and 12 are for DPX (default: the input's, if the format has it)",
      ).choices(['8', '10', '12', '16', '32']),
    )
    .addOption(
      new Option('--compression <method>', "of EXR and TIFF (default: an EXR's own, or else zip)").choices(
        COMPRESSIONS,
      ),
    )
    .option('--quality <1-100>', 'of JPEG and WebP (default: 90)', integerFlag({ min: 1, max: 100 }))
    .option('--lossless', 'keep every value in a WebP')
    .option('--resize <size>', 'scale to fit within 1920x1080, or to a width or a height alone: 1920x or x1080')
    .option('--dither', 'spread the rounding to 8 bits as fine noise, so that gradients show no bands')
    .addOption(
      new Option('--effort <level>', 'small: take longer over lossless compression (default: fast)').choices([
        'fast',
        'small',
      ]),
    )
    .option('--frames <ranges>', 'which frames of a sequence to grade, such as 1001-1100 or 1-9x2,12')
    .option('--fps <rate>', 'the rate of a video that is made of pictures (default: theirs, or 25)', numberFlag())
    .addOption(new Option('--byte-order <order>', "of a DPX (default: the input's, or big)").choices(['big', 'little']))
    .option('--keep-metadata', "carry Exif, XMP, IPTC and resolution over, and a video's place (default: strip them)")
    .option('--max-pixels <count>', 'refuse a larger picture (default: 268435456)', integerFlag({ min: 1 }))
    .optionsGroup('Exporting:')
    .option('--export <file>', 'also write the whole grade as a LUT, CLF, CTF or JSON file, or the nearest CDL');
  return addLutFlags(command)
    .optionsGroup('Many machines:')
    .addOption(
      new Option('--queue <url>', 'have `tristim worker` processes do it, through this Redis server').conflicts(
        'export',
      ),
    )
    .option('--queue-name <name>', 'keeps separate farms on one server apart (default: tristim)');
}
