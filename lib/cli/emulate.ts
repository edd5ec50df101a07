import { type Command, InvalidArgumentError, Option } from 'commander';

import type { EventDatasetOptions, ImuOptions, RgbDatasetOptions, SpadDatasetOptions } from '../sim';
import { printJson, printLine } from './print';
import { addExamples, integerFlag, numberFlag, type Session } from './session';
import {
  addInputFlags,
  addOrderFlags,
  addOutputFlags,
  asUsageError,
  describeDataset,
  loadSim,
  runSim,
  type SimFlags,
} from './sim-command';

type Flags<Options> = SimFlags<Options> & { output: string };

const atLeastZero = numberFlag({ min: 0 });
const aboveZero = numberFlag({ above: 0 });
const count = integerFlag({ min: 1 });

/** Parses a vector such as "0,0,-9.8", with or without brackets. */
function vectorFlag(text: string): number[] {
  const parts = text.replace(/^\s*[([]|[)\]]\s*$/g, '').split(',');
  if (parts.length !== 3) throw new InvalidArgumentError('It must be three numbers with commas between.');
  return parts.map((part) => numberFlag()(part));
}

function addSeed(command: Command): Command {
  return command.option(
    '--seed <number>',
    'the random seed for the noise (default: 2147483647)',
    integerFlag({ min: 0 }),
  );
}

function sensorCommand(parent: Command, name: string, description: string): Command {
  return parent
    .command(name)
    .description(description)
    .argument('<input>', 'a dataset, a folder of frames, or a video')
    .requiredOption('-o, --output <folder>', 'the folder for the results');
}

function addSharedFlags(command: Command): Command {
  const encoding = new Option(
    '--encoding <name>',
    "how the input's values are encoded (default: linear for floats, otherwise srgb)",
  );
  return addOutputFlags(addInputFlags(addSeed(command)).addOption(encoding.choices(['srgb', 'linear'])));
}

function addSpad(parent: Command, session: Session): void {
  const command = sensorCommand(parent, 'spad', 'Emulate a single-photon (SPAD) camera')
    .option(
      '--flux-gain <photons>',
      'the mean photon count of a white pixel in one binary exposure (default: 1)',
      atLeastZero,
    )
    .option('--bitplanes <count>', 'the number of binary exposures summed in each frame (default: 1)', count)
    .option('--bitdepth <bits>', 'set --bitplanes to 2^bits - 1; at most 48', count)
    .option('--force-gray', 'emulate a monochrome sensor')
    .option('--max-size <frames>', 'the most frames in each .npy file (default: 1000)', count);
  addSharedFlags(command).action((input: string, { output, ...flags }: Flags<SpadDatasetOptions>) =>
    runSim('Emulating', flags, session, (sim, options) => sim.emulateSpad(input, output, options), describeDataset),
  );
  addExamples(command, ['tristim emulate spad fast -o spad', 'tristim emulate spad clip.mp4 --bitdepth 4 -o spad']);
}

function addRgb(parent: Command, session: Session): void {
  const command = sensorCommand(parent, 'rgb', 'Emulate a conventional camera, with motion blur and noise')
    .option('--chunk-size <frames>', 'the number of input frames that make one picture (default: 10)', count)
    .option(
      '--shutter-frac <fraction>',
      'the fraction of those frames for which the shutter is open (default: 1)',
      numberFlag({ above: 0, max: 1 }),
    )
    .option(
      '--flux-gain <electrons>',
      'the electrons that a white pixel collects with the shutter fully open (default: 4096)',
      atLeastZero,
    )
    .option('--fwc <electrons>', 'the full-well capacity of a pixel (default: no limit)', aboveZero)
    .option('--readout-std <electrons>', 'the standard deviation of the read noise (default: 16)', atLeastZero)
    .option('--iso-gain <codes>', 'the gain, in digital codes per electron (default: 1)', atLeastZero)
    .option(
      '--adc-bitdepth <bits>',
      'the bit depth of the analogue-to-digital converter, up to 24 (default: 12)',
      count,
    )
    .option('--mosaic', 'emulate a Bayer colour filter array')
    .option('--cfa-pattern <pattern>', 'the Bayer pattern: rggb, grbg, gbrg or bggr (default: rggb)', (text) =>
      text.toLowerCase(),
    )
    .option('--demosaic <method>', 'the demosaicing method: off, bilinear or mhc04 (default: mhc04)', (text) =>
      text.toLowerCase(),
    )
    .option('--denoise-sigma <pixels>', 'the sigma of a Gaussian blur that reduces noise (default: 0)', atLeastZero)
    .option('--sharpen-weight <amount>', 'the strength of an unsharp mask (default: 0)', numberFlag())
    .addOption(new Option('--depth <bits>', 'the bit depth of the PNGs (default: 8)').choices(['8', '16']));
  addSharedFlags(command).action(
    (
      input: string,
      { output, depth: bits = '8', ...flags }: Flags<Omit<RgbDatasetOptions, 'depth'>> & { depth?: '8' | '16' },
    ) =>
      runSim(
        'Emulating',
        flags,
        session,
        (sim, options) => sim.emulateRgb(input, output, { ...options, depth: `uint${bits}` }),
        describeDataset,
      ),
  );
  addExamples(command, ['tristim emulate rgb fast --chunk-size 32 --mosaic -o rgb']);
}

function addEvents(parent: Command, session: Session): void {
  const command = sensorCommand(parent, 'events', 'Emulate an event camera')
    .option(
      '--fps <rate>',
      "the input's frame rate (default: the dataset's, or from the video's timestamps)",
      aboveZero,
    )
    .option('--pos-thres <step>', 'the rise in log brightness that triggers an ON event (default: 0.2)', aboveZero)
    .option('--neg-thres <step>', 'the fall in log brightness that triggers an OFF event (default: 0.2)', aboveZero)
    .option(
      '--sigma-thres <deviation>',
      'the standard deviation of the thresholds between pixels (default: 0.03)',
      atLeastZero,
    )
    .option('--cutoff-hz <rate>', "each pixel's bandwidth, or 0 for no limit (default: 200)", numberFlag())
    .option('--leak-rate-hz <rate>', 'the rate of ON events per pixel in steady light (default: 1)', atLeastZero)
    .option('--shot-noise-rate-hz <rate>', 'the rate of noise events per pixel in the dark (default: 10)', atLeastZero)
    .addOption(
      new Option(
        '--format <name>',
        'the format of events.txt: visionsim has microseconds and ±1, and v2e has seconds and 0 or 1 (default: visionsim)',
      ).choices(['visionsim', 'v2e']),
    )
    .option('--no-preview', 'do not write preview pictures of the events');
  addSharedFlags(command).action((input: string, { output, ...flags }: Flags<EventDatasetOptions>) =>
    runSim(
      'Emulating',
      flags,
      session,
      (sim, options) => sim.emulateEvents(input, output, options),
      (written) => `${describeDataset(written)}, ${written.events} events`,
    ),
  );
  addExamples(command, [
    'tristim emulate events fast -o events',
    'tristim emulate events pictures --fps 1000 -o events',
  ]);
}

async function imu(
  input: string,
  flags: SimFlags<ImuOptions> & { output?: string },
  { signal, onWarning }: Session,
): Promise<void> {
  const { output, json, ...settings } = flags;
  const { emulateImu, formatImuCsv } = await loadSim();
  const options = { ...settings, signal, onWarning };
  const emulating = output === undefined ? emulateImu(input, options) : emulateImu(input, output, options);
  const samples = await emulating.catch((error: unknown) => {
    throw asUsageError(error, settings);
  });
  if (json) {
    printJson(output === undefined ? samples : { path: output, samples: samples.length });
  } else if (output === undefined) {
    for (const piece of formatImuCsv(samples)) process.stdout.write(piece);
  } else {
    printLine(`${output}: ${samples.length} samples`);
  }
}

function addImu(parent: Command, session: Session): void {
  const command = parent
    .command('imu')
    .description("Emulate an accelerometer and a gyroscope from the camera's poses")
    .argument('<dataset>', 'the metadata file, or its folder')
    .option('-o, --output <file>', 'the CSV file to write (default: standard output)')
    .option('--dt <seconds>', 'the time between poses (default: 0.00125)', aboveZero)
    .option('--gravity <x,y,z>', 'gravity in world axes, in m/s² (default: 0,0,-9.8)', vectorFlag)
    .option('--init-bias-acc <x,y,z>', "the accelerometer's initial bias, in m/s² (default: 0,0,0)", vectorFlag)
    .option('--init-bias-gyro <x,y,z>', "the gyroscope's initial bias, in rad/s (default: 0,0,0)", vectorFlag)
    .option(
      '--std-bias-acc <density>',
      "the density of the random walk in the accelerometer's bias (default: 5.5e-5)",
      atLeastZero,
    )
    .option(
      '--std-bias-gyro <density>',
      "the density of the random walk in the gyroscope's bias (default: 2e-5)",
      atLeastZero,
    )
    .option('--std-acc <density>', "the density of the accelerometer's white noise (default: 0.008)", atLeastZero)
    .option('--std-gyro <density>', "the density of the gyroscope's white noise (default: 0.0012)", atLeastZero);
  addOutputFlags(addOrderFlags(addSeed(command))).action((input: string, flags: SimFlags<ImuOptions>) =>
    imu(input, flags, session),
  );
  addExamples(command, ['tristim emulate imu fast --dt 0.00125 -o imu.csv']);
}

export function addEmulate(program: Command, session: Session): void {
  const command = program.command('emulate').description('Emulate a sensor from clean, closely spaced frames');
  for (const add of [addSpad, addRgb, addEvents, addImu]) add(command, session);
  addExamples(command, ['tristim emulate spad render/frames -o spad', 'tristim emulate events --help']);
}
