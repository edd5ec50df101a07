import { checkBoolean, checkChoice, checkRecord } from '../../core/check';
import { usageError } from '../../core/errors';
import type { ColorizeDatasetOptions } from '../colorize/dataset';
import { checkKeys, checkSeed } from '../options';
import { EXR_CODECS, type FlowPassOptions, type IdPassOptions, type RenderOptions } from './options';

/** Pictures and light are colour. Data, such as depth, is never converted or tagged as colour. */
type Content = 'picture' | 'light' | 'data';

/** One dataset that a render makes. The Blender script knows each by its folder. */
export interface Output {
  folder: string;
  extension: string;
  fileFormat: string;
  colorMode: string;
  bitDepth: number;
  exrCodec: string;
  /** The number of channels of data, even if the file repeats it in more. */
  channels: number;
  content: Content;
  previews: { folder: string; options: ColorizeDatasetOptions }[];
}

const FORMATS = {
  PNG: { extension: '.png', depths: [8, 16] },
  JPEG: { extension: '.jpg', depths: [8] },
  TIFF: { extension: '.tif', depths: [8, 16] },
  OPEN_EXR: { extension: '.exr', depths: [32, 16] },
};
const MODE_CHANNELS = { BW: 1, RGB: 3, RGBA: 4 };

interface Pass {
  folders: string[];
  preview: ColorizeDatasetOptions['kind'];
  /** Set for measurements, which only an EXR can hold. */
  channels?: 1 | 3 | 4;
  isPicture?: boolean;
}

/** The further options that these kinds of preview take. */
const PREVIEW_KEYS: Partial<Record<Pass['preview'], string[]>> = {
  flow: ['direction'],
  segmentation: ['shuffle', 'seed'],
};

function lightFolders(name: string): string[] {
  return ['direct', 'indirect', 'color'].map((part) => `${name}/${part}`);
}

const PASSES = {
  frames: { folders: ['frames'], preview: 'tonemap', isPicture: true },
  composites: { folders: ['composites'], preview: 'tonemap', isPicture: true },
  depths: { folders: ['depths'], preview: 'depth', channels: 1 },
  normals: { folders: ['normals'], preview: 'normals', channels: 3 },
  flows: { folders: ['flows'], preview: 'flow', channels: 4 },
  segmentations: { folders: ['segmentations'], preview: 'segmentation', channels: 1 },
  materials: { folders: ['materials'], preview: 'segmentation', channels: 1 },
  points: { folders: ['points'], preview: 'tonemap', channels: 3 },
  diffusePass: { folders: lightFolders('diffuse'), preview: 'tonemap' },
  specularPass: { folders: lightFolders('specular'), preview: 'tonemap' },
} satisfies Record<string, Pass>;

export type PassName = keyof typeof PASSES;
export const PASS_NAMES = Object.keys(PASSES) as PassName[];

export function includeKey(name: PassName): `include${Capitalize<PassName>}` {
  return `include${(name[0]!.toUpperCase() + name.slice(1)) as Capitalize<PassName>}`;
}

function previewsOf(name: PassName, folder: string, given: FlowPassOptions & IdPassOptions): Output['previews'] {
  const kind = PASSES[name].preview;
  if (kind === 'flow') {
    const chosen = checkChoice('flows.direction', given.direction ?? 'forward', ['forward', 'backward', 'both']);
    return (['forward', 'backward'] as const)
      .filter((direction) => chosen === 'both' || chosen === direction)
      .map((direction) => ({ folder: `previews/flows/${direction}`, options: { kind, direction } }));
  }
  if (kind !== 'segmentation') return [{ folder: `previews/${folder}`, options: { kind } }];
  const shuffle = checkBoolean(`${name}.shuffle`, given.shuffle ?? true);
  return [
    { folder: `previews/${folder}`, options: { kind, shuffle, seed: checkSeed(given.seed ?? 1234, `${name}.seed`) } },
  ];
}

function contentOf({ channels, isPicture }: Pass): Content {
  if (channels !== undefined) return 'data';
  return isPicture ? 'picture' : 'light';
}

function outputsOf(name: PassName, options: RenderOptions): Output[] {
  const { folders, preview: kind, channels, isPicture }: Pass = PASSES[name];
  const given: FlowPassOptions & IdPassOptions = checkRecord(name, options[name] ?? {});
  const extraKeys = PREVIEW_KEYS[kind] ?? [];
  checkKeys(`option of ${name} named`, given, [
    'fileFormat',
    'colorMode',
    'bitDepth',
    'exrCodec',
    'preview',
    ...extraKeys,
  ]);

  const formats = channels ? (['OPEN_EXR'] as const) : (Object.keys(FORMATS) as (keyof typeof FORMATS)[]);
  const fileFormat = checkChoice(`${name}.fileFormat`, given.fileFormat ?? (isPicture ? 'PNG' : 'OPEN_EXR'), formats);
  const { extension, depths } = FORMATS[fileFormat];
  const isExr = fileFormat === 'OPEN_EXR';
  const modes: (keyof typeof MODE_CHANNELS)[] = channels === 4 ? ['RGBA'] : ['RGB'];
  if (!channels && fileFormat !== 'JPEG') modes.push('RGBA');
  if (!isExr) modes.push('BW');
  const colorMode = checkChoice(`${name}.colorMode`, given.colorMode ?? modes[0], modes);
  const previewed = checkBoolean(
    `${name}.preview`,
    given.preview ?? checkBoolean('previews', options.previews ?? true),
  );
  return folders.map((folder) => {
    const previews = previewsOf(name, folder, given);
    return {
      folder,
      extension,
      fileFormat,
      colorMode,
      bitDepth: checkChoice(`${name}.bitDepth`, given.bitDepth ?? depths[0], depths),
      exrCodec: checkChoice(`${name}.exrCodec`, given.exrCodec ?? 'ZIP', EXR_CODECS),
      channels: channels ?? MODE_CHANNELS[colorMode],
      content: contentOf(PASSES[name]),
      previews: previewed && isExr ? previews : [],
    };
  });
}

export function planOutputs(options: RenderOptions): Output[] {
  const all = checkBoolean('includeAll', options.includeAll ?? false);
  const outputs = PASS_NAMES.flatMap((name) => {
    const own = outputsOf(name, options);
    return checkBoolean(includeKey(name), options[includeKey(name)] ?? (all || name === 'frames')) ? own : [];
  });
  if (outputs.length === 0) throw usageError('every output is turned off; include at least one');
  return outputs;
}
