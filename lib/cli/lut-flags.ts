import type { Command } from 'commander';

import type { WrittenLut } from '../grade';
import { integerFlag } from './session';

export function addLutFlags(command: Command): Command {
  return command
    .option(
      '--size <nodes>',
      'grid points along each side of a baked 3D LUT (default: 33; 17 in .3dl, 64 in .png)',
      integerFlag({ min: 2, max: 129 }),
    )
    .option('--shaper <space>', 'a log colour space that lets a baked LUT take scene-linear input')
    .option('--lut-format <name>', 'the LUT format, such as resolve_cube or lustre (default: from the extension)');
}

export function describeLut({ path, error }: WrittenLut): string {
  const codes = (value: number): string => (value * 255).toFixed(2);
  return error
    ? `${path} (error in 8-bit code values: ${codes(error.max)} at most, ${codes(error.mean)} on average)`
    : path;
}
