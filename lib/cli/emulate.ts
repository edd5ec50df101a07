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

/** "0,0,-9.8", with or without brackets. */
function vectorFlag(text: string): number[] {
  const parts = text.replace(/^\s*[([]|[)\]]\s*$/g, '').split(',');
  if (parts.length !== 3) throw new InvalidArgumentError('It must be three numbers with commas between.');
  return parts.map((part) => numberFlag()(part));
}

function addSeed(command: Command): Command {
  return command.option('--seed <number>', 'of the noise (default: 2147483647)', integerFlag({ min: 0 }));
}

function sensorCommand(parent: Command, name: string, description: string): Command {
  return parent
    .command(name)
    .description(description)
    .argument('<input>', 'a dataset, a folder of frames, or a video')
    .requiredOption('-o, --output <folder>', 'for the results');
}

function addSharedFlags(command: Command): Command {
  const encoding = new Option('--encoding <name>', 'of the input (default: linear for floats, else srgb)');
  return addOutputFlags(addInputFlags(addSeed(command)).addOption(encoding.choices(['srgb', 'linear'])));
}

function addSpad(parent: Command, session: Session): void {
  const command = sensorCommand(parent, 'spad', 'A single-photon camera')
    .option('--flux-gain <photons>', 'in one binary exposure of white (default: 1)', atLeastZero)
    .option('--bitplanes <count>', 'binary exposures summed in each frame (default: 1)', count)
    .option('--bitdepth <bits>', 'up to 48; sets --bitplanes to 2^bits - 1', count)
    .option('--force-gray', 'sense luminance alone')
    .option('--max-size <frames>', 'in each .npy file (default: 1000)', count);
  addSharedFlags(command).action((input: string, { output, ...flags }: Flags<SpadDatasetOptions>) =>
    runSim('Emulating', flags, session, (sim, options) => sim.emulateSpad(input, output, options), describeDataset),
  );
  addExamples(command, ['tristim emulate spad fast -o spad', 'tristim emulate spad clip.mp4 --bitdepth 4 -o spad']);
}

function addRgb(parent: Command, session: Session): void {
  const command = sensorCommand(parent, 'rgb', 'A conventional camera, with motion blur and noise')
    .option('--chunk-size <frames>', 'of the input for each picture (default: 10)', count)
    .option(
      '--shutter-frac <fraction>',
      'of them for which the shutter is open (default: 1)',
      numberFlag({ above: 0, max: 1 }),
    )
    .option('--flux-gain <electrons>', 'from white with the shutter fully open (default: 4096)', atLeastZero)
    .option('--fwc <electrons>', 'full-well capacity (default: no limit)', aboveZero)
    .option('--readout-std <electrons>', 'read noise (default: 16)', atLeastZero)
    .option('--iso-gain <codes>', 'for each electron (default: 1)', atLeastZero)
    .option('--adc-bitdepth <bits>', 'of the converter, up to 24 (default: 12)', count)
    .option('--mosaic', 'sense through a Bayer filter')
    .option('--cfa-pattern <pattern>', 'rggb, grbg, gbrg or bggr (default: rggb)', (text) => text.toLowerCase())
    .option('--demosaic <method>', 'off, bilinear or mhc04 (default: mhc04)', (text) => text.toLowerCase())
    .option('--denoise-sigma <pixels>', 'of a Gaussian blur (default: 0)', atLeastZero)
    .option('--sharpen-weight <amount>', 'of an unsharp mask (default: 0)', numberFlag())
    .addOption(new Option('--depth <bits>', 'of the PNGs (default: 8)').choices(['8', '16']));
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
  const command = sensorCommand(parent, 'events', 'An event camera')
    .option('--fps <rate>', "of the input (default: the dataset's, or the video's timestamps)", aboveZero)
    .option('--pos-thres <step>', 'in log brightness, for an ON event (default: 0.2)', aboveZero)
    .option('--neg-thres <step>', 'for an OFF event (default: 0.2)', aboveZero)
    .option('--sigma-thres <deviation>', 'of the thresholds among pixels (default: 0.03)', atLeastZero)
    .option('--cutoff-hz <rate>', "the pixel's bandwidth, or 0 for no limit (default: 200)", numberFlag())
    .option('--leak-rate-hz <rate>', 'of ON events in steady light (default: 1)', atLeastZero)
    .option('--shot-noise-rate-hz <rate>', 'of noise events in the dark (default: 10)', atLeastZero)
    .addOption(
      new Option(
        '--format <name>',
        'of events.txt: microseconds and ±1, or seconds and 0 or 1 (default: visionsim)',
      ).choices(['visionsim', 'v2e']),
    )
    .option('--no-preview', 'draw no pictures of the events');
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
    .description("An accelerometer and a gyroscope, from the camera's poses")
    .argument('<dataset>', 'the metadata file, or its folder')
    .option('-o, --output <file>', 'for the CSV (default: standard output)')
    .option('--dt <seconds>', 'from pose to pose (default: 0.00125)', aboveZero)
    .option('--gravity <x,y,z>', 'in world axes, in m/s² (default: 0,0,-9.8)', vectorFlag)
    .option('--init-bias-acc <x,y,z>', 'in m/s² (default: 0,0,0)', vectorFlag)
    .option('--init-bias-gyro <x,y,z>', 'in rad/s (default: 0,0,0)', vectorFlag)
    .option('--std-bias-acc <density>', 'of the bias random walk (default: 5.5e-5)', atLeastZero)
    .option('--std-bias-gyro <density>', 'of the bias random walk (default: 2e-5)', atLeastZero)
    .option('--std-acc <density>', 'of the white noise (default: 0.008)', atLeastZero)
    .option('--std-gyro <density>', 'of the white noise (default: 0.0012)', atLeastZero);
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
