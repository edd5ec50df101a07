// The flags that control how a video's barcode is measured.
import { type Command, Option } from 'commander';

import type { BarcodeMetric, BarcodeRegion, BarcodeType } from '../barcode';
import { adaptiveOption, rectFlag, seedOption } from './region-flags';
import { choicesOf, numberFlag } from './session';
import { addSelectionFlags, addToneMapFlags } from './video/flags';

const TYPES = choicesOf<BarcodeType>({ color: true, brightness: true });
const REGIONS = choicesOf<BarcodeRegion>({
  'whole-frame': true,
  'high-contrast': true,
  'low-contrast': true,
  foreground: true,
  background: true,
});
const METRICS = choicesOf<BarcodeMetric>({
  mean: true,
  median: true,
  mode: true,
  'top-dominant': true,
  'weighted-dominant': true,
  brightest: true,
  bright: true,
});

export function addMeasureFlags(command: Command): Command {
  command
    .addOption(new Option('--type <type>', 'what to measure in each frame (default: color)').choices(TYPES))
    .addOption(
      new Option('--region <region>', 'the part of each frame to measure (default: whole-frame)').choices(REGIONS),
    )
    .addOption(
      new Option('--metric <metric>', 'how to reduce that region to one value (default: mean)').choices(METRICS),
    )
    .option('--linear', 'take the mean in linear light')
    .option('--letterbox <x,y,width,height>', "the picture's area inside the black bars (default: detected)", rectFlag)
    .option('--no-letterbox', 'measure the whole frame, including any black bars')
    .option(
      '--letterbox-threshold <code>',
      'the brightest 8-bit level that counts as a black bar (default: 5)',
      numberFlag({ min: 0, max: 255 }),
    )
    .option(
      '--scale <share>',
      'first rescale each frame to this fraction of its area',
      numberFlag({ min: 1e-6, max: 16 }),
    )
    .addOption(seedOption('clustering and GrabCut'))
    .addOption(adaptiveOption());
  return addToneMapFlags(addSelectionFlags(command));
}
