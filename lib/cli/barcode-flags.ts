// The flags that say how to measure a video's barcode.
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
    .addOption(new Option('--type <type>', 'of sample (default: color)').choices(TYPES))
    .addOption(new Option('--region <region>', 'of each frame (default: whole-frame)').choices(REGIONS))
    .addOption(new Option('--metric <metric>', 'of that region (default: mean)').choices(METRICS))
    .option('--linear', 'take the mean in linear light')
    .option('--letterbox <x,y,width,height>', 'the picture within its bars (default: found)', rectFlag)
    .option('--no-letterbox', 'measure the bars too')
    .option(
      '--letterbox-threshold <code>',
      'find bars up to this 8-bit level, if they are grey (default: 5)',
      numberFlag({ min: 0, max: 255 }),
    )
    .option('--scale <share>', 'rescale frames to this share of their area first', numberFlag({ min: 1e-6, max: 16 }))
    .addOption(seedOption('clustering and GrabCut'))
    .addOption(adaptiveOption());
  return addToneMapFlags(addSelectionFlags(command));
}
