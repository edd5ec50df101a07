import { type Command, Option } from 'commander';

import type { ColorizeDatasetOptions, ColorizedDataset } from '../sim';
import { addExamples, integerFlag, numberFlag, type Session } from './session';
import { addInputFlags, addOutputFlags, describeDataset, listFlag, runSim, type SimFlags } from './sim-command';

interface Kind {
  description: string;
  example: string;
  addFlags?: (command: Command) => Command;
}

const quantileFlag = numberFlag({ min: 0, max: 0.5 });

function colorMapFlag(text: string): string | string[] {
  return text.includes(',') ? listFlag(text) : text;
}

const KINDS: Record<ColorizeDatasetOptions['kind'], Kind> = {
  depth: {
    description: 'Draw depth through a colour map',
    example: 'render/depths --cmap viridis',
    addFlags: (command) =>
      command
        .option(
          '--cmap <map>',
          'a Matplotlib colour map such as viridis, Spectral or gray (add _r to reverse it), or colours such as #000,#f80,#fff (default: turbo)',
          colorMapFlag,
        )
        .option(
          '--vmin <depth>',
          'the depth at the start of the colour map (default: measured over all frames)',
          numberFlag(),
        )
        .option(
          '--vmax <depth>',
          'the depth at the end of the colour map (default: measured over all frames)',
          numberFlag(),
        )
        .option(
          '--quantile <fraction>',
          'the fraction of depths to ignore at each end when measuring the range (default: 0.01)',
          quantileFlag,
        ),
  },
  flow: {
    description: 'Draw optical flow, with direction as hue and length as brightness',
    example: 'render/flows --direction backward',
    addFlags: (command) =>
      command
        .addOption(
          new Option(
            '--direction <name>',
            'forward flow is in channels R and G, and backward flow in B and A (default: forward)',
          ).choices(['forward', 'backward']),
        )
        .option(
          '--vmax <pixels>',
          'the flow length that is drawn at full brightness (default: measured over all frames)',
          numberFlag({ above: 0 }),
        )
        .option(
          '--quantile <fraction>',
          'the fraction of longest flows to ignore when measuring --vmax (default: 0.01)',
          quantileFlag,
        ),
  },
  normals: { description: 'Draw surface normals as RGB', example: 'render/normals' },
  segmentation: {
    description: 'Draw object or material IDs as hues',
    example: 'render/segmentations --seed 7',
    addFlags: (command) =>
      command
        .option('--num-objects <count>', 'the number of hues (default: the largest ID)', integerFlag({ min: 1 }))
        .option('--no-shuffle', 'assign hues in the order of the IDs')
        .option('--seed <number>', 'the random seed for shuffling the hues (default: 1234)', integerFlag({ min: 0 })),
  },
  tonemap: {
    description: 'Clip linear light and encode it as sRGB',
    example: 'render/diffuse/direct',
    addFlags: (command) =>
      command.option(
        '--hdr-quantile <fraction>',
        'the fraction of values to ignore at each end of the reported dynamic range (default: 0.01)',
        quantileFlag,
      ),
  },
};

function describe(result: ColorizedDataset): string {
  const { vmin, vmax, numObjects, dynamicRange } = result;
  const round = (value: number): number => Number(value.toPrecision(5));
  const notes = [describeDataset(result)];
  if (vmax !== undefined) notes.push(`from ${round(vmin ?? 0)} to ${round(vmax)}`);
  if (numObjects !== undefined) notes.push(`${numObjects} hues`);
  if (dynamicRange)
    notes.push(`dynamic range ${round(dynamicRange.mean)} (${round(dynamicRange.min)} to ${round(dynamicRange.max)})`);
  return notes.join(', ');
}

export function addColorize(program: Command, session: Session): void {
  const parent = program.command('colorize').description('Draw render passes as pictures, on one scale for all frames');
  for (const [kind, { description, example, addFlags }] of Object.entries(KINDS)) {
    const command = parent
      .command(kind)
      .description(description)
      .argument('<input>', "an EXR file, a folder of them, or a dataset's metadata file")
      .requiredOption(
        '-o, --output <folder>',
        'the folder for the pictures, or a file name if there is only one frame',
      );
    addInputFlags(addFlags?.(command) ?? command, '**/*.exr')
      .option('--format, --ext <extension>', 'the file extension of the pictures (default: .png)')
      .option('--step, --every <n>', 'take every n-th frame', integerFlag({ min: 1 }));
    addOutputFlags(command).action((input: string, { output, ...flags }: SimFlags & { output: string }) =>
      runSim(
        'Drawing',
        flags,
        session,
        (sim, options) => sim.colorizeDataset(input, output, { ...options, kind } as ColorizeDatasetOptions),
        describe,
      ),
    );
    addExamples(command, [`tristim colorize ${kind} ${example} -o pictures`]);
  }
  addExamples(parent, ['tristim colorize depth render/depths -o pictures', 'tristim colorize flow --help']);
}
