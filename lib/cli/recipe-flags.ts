// The flags that `grade` and `bake` share.
import { type Command, Option } from 'commander';

import { numberFlag, repeatedFlag, singleFlag, UsageError } from './session';

export function addRecipeFlags(command: Command): Command {
  return command
    .option('--from <space>', "the input's colour space (default: by the config's file rules and the file's tags)")
    .option('--cdl <file>', 'apply an ASC CDL (.cc, .ccc, .cdl, .edl or .ale)', singleFlag)
    .option(
      '--cdl-id <id>',
      "which correction of that file, by id, clip, reel or index; auto goes by each input's name (default: the first)",
    )
    .addOption(new Option('--cdl-style <style>', 'asc clamps to 0–1 (default: noClamp)').choices(['asc', 'noClamp']))
    .option('--lut <file>', 'apply a LUT or a HaldCLUT picture; may be repeated', repeatedFlag)
    .option(
      '--lut-strength <fraction>',
      "how much of the LUTs' effect to apply, from 0 to 1 (default: 1)",
      numberFlag({ min: 0, max: 1 }),
    )
    .addOption(
      new Option('--interpolation <kind>', 'for 3D LUTs').choices(['tetrahedral', 'linear']).default('tetrahedral'),
    )
    .option('--transform <file>', 'apply a transform saved as JSON', singleFlag)
    .option('--look <looks>', "apply the config's looks, in place of a view's own")
    .addOption(
      new Option('--to <space>', 'convert to this colour space; "input" returns to the input\'s own').conflicts([
        'display',
        'view',
      ]),
    )
    .option('--display <display>', "render for this display (default: the config's first)")
    .option('--view <view>', "through this view (default: the display's first)")
    .option(
      '--peak <nits>',
      'the brightest that an HDR input gets, for tone mapping (default: its metadata, or 1000)',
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
