import { type Command, InvalidArgumentError, Option } from 'commander';

import { segmentFile, type SegmentFileOptions } from '../tools';
import { printJson, printLine } from './print';
import { withProgress } from './progress';
import { adaptiveOption, rectFlag, seedOption } from './region-flags';
import { addExamples, choicesOf, integerFlag, numberFlag, type Session } from './session';
import { countOf, percent } from './words';

type Flags = SegmentFileOptions & { output: string; json?: boolean };

const METHODS = choicesOf<SegmentFileOptions['method']>({ watershed: true, grabcut: true });

async function segment(path: string, { output, json, ...flags }: Flags, session: Session): Promise<void> {
  const found = await withProgress('Segmenting', (onProgress) =>
    segmentFile(path, output, { ...flags, ...session, onProgress }),
  );
  if (json) printJson({ output, ...found });
  else if ('share' in found) printLine(`${output}: the subject covers ${percent(found.share)}`);
  else printLine(`${output}: ${countOf(found.regions.length, 'region')}`);
}

function segmentSizeFlag(text: string): number {
  const size = numberFlag({ min: 0 })(text);
  if (size >= 1) throw new InvalidArgumentError('It must be a fraction of the image, under 1.');
  return size;
}

export function addSegment(program: Command, session: Session): void {
  const radius = integerFlag({ min: 0, max: 100 });
  const fraction = numberFlag({ min: 0, max: 1 });
  const watershedFlags = [
    new Option(
      '--min-segment-size <fraction>',
      'the smallest flat patch that starts a region, as a fraction of the image (default: 0.0004)',
    ).argParser(segmentSizeFlag),
    new Option('--base-ratio <fraction>', 'the quantile of the gradient that counts as flat (default: 0.5)').argParser(
      fraction,
    ),
    new Option('--denoise-radius <pixels>', 'the radius of the median filter (default: 5)').argParser(radius),
    new Option(
      '--gradient-radius <pixels>',
      'the radius of the gradient that places the borders (default: 5)',
    ).argParser(radius),
    new Option(
      '--marker-radius <pixels>',
      'the radius within which a patch must be flat to start a region (default: 15)',
    ).argParser(radius),
    adaptiveOption(),
  ];
  const grabCutFlags = [
    new Option(
      '--rect <x,y,width,height>',
      'a rectangle that contains the subject (default: the middle two thirds)',
    ).argParser(rectFlag),
    new Option('--iterations <count>', 'the number of GrabCut iterations (default: 3)').argParser(
      integerFlag({ min: 1, max: 100 }),
    ),
    seedOption('the first colour models'),
    new Option('--full-resolution', 'segment a large image at full size, which takes much more time and memory'),
    new Option('--mask', 'write the mask rather than the cut-out'),
  ];
  const command = program
    .command('segment')
    .description("Draw an image's regions, or cut out its subject")
    .argument('<image>', 'the image to segment')
    .requiredOption('-o, --output <file>', 'the picture to write')
    .addOption(
      new Option('--method <name>', 'watershed draws the regions, and grabcut cuts out the subject')
        .choices(METHODS)
        .default('watershed'),
    )
    .option('--force', 'replace an existing file')
    .option('--json', 'print the result as JSON')
    .action((path: string, flags: Flags) => segment(path, flags, session));
  for (const flag of watershedFlags) command.addOption(flag.helpGroup('Watershed:'));
  for (const flag of grabCutFlags) command.addOption(flag.implies({ method: 'grabcut' }).helpGroup('GrabCut:'));
  addExamples(command, [
    'tristim segment photo.jpg -o regions.png',
    'tristim segment photo.jpg --method grabcut --rect 120,20,360,340 -o subject.png',
  ]);
}
