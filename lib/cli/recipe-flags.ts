// The flags that `grade` and `bake` share.
import { type Command, Option } from 'commander';

import { numberFlag, repeatedFlag, singleFlag, UsageError } from './session';

export function addRecipeFlags(command: Command): Command {
  return command
    .option('--from <space>', "the input's colour space (default: from the file's tags and the config's file rules)")
    .option('--cdl <file>', 'apply an ASC CDL (.cc, .ccc, .cdl, .edl or .ale)', singleFlag)
    .option(
      '--cdl-id <id>',
      "which correction of the CDL file to use, by id, clip, reel or index; auto chooses by each input's name (default: the first)",
    )
    .addOption(
      new Option('--cdl-style <style>', 'whether the CDL clamps; asc clamps to 0–1 (default: noClamp)').choices([
        'asc',
        'noClamp',
      ]),
    )
    .option('--lut <file>', 'apply a LUT file or a HaldCLUT image; may be repeated', repeatedFlag)
    .option(
      '--lut-strength <fraction>',
      "how much of the LUTs' effect to apply, from 0 to 1 (default: 1)",
      numberFlag({ min: 0, max: 1 }),
    )
    .addOption(
      new Option('--interpolation <kind>', 'how 3D LUTs are interpolated')
        .choices(['tetrahedral', 'linear'])
        .default('tetrahedral'),
    )
    .option('--transform <file>', 'apply a transform saved as JSON', singleFlag)
    .option('--look <looks>', "apply these looks from the config, instead of the view's own")
    .addOption(
      new Option('--to <space>', 'convert to this colour space; "input" converts back to the input\'s own').conflicts([
        'display',
        'view',
      ]),
    )
    .option('--display <display>', "render for this display (default: the config's first)")
    .option('--view <view>', "render through this view (default: the display's first)")
    .option(
      '--peak <nits>',
      'the peak luminance of an HDR input, for tone mapping (default: from its metadata, or 1000)',
      numberFlag({ min: 1, max: 10000 }),
    )
    .option('--config <file>', 'an OpenColorIO config (default: $OCIO, or else the embedded one)')
    .option(
      '--allow-files <folder>',
      'let LUTs, configs and transforms refer only to files in this folder; may be repeated',
      repeatedFlag,
    )
    .option('--context <NAME=value>', 'set a context variable; may be repeated', repeatedFlag);
}

export function parseContext(settings: string[] | undefined): Record<string, string> | undefined {
  return (
    settings &&
    Object.fromEntries(
      settings.map((setting) => {
        const [, name, value] = /^([^=]+)=(.*)$/s.exec(setting) ?? [];
        if (name === undefined) throw new UsageError(`--context takes NAME=value, got "${setting}"`);
        return [name, value!];
      }),
    )
  );
}
