import type { WriteOptions } from '../../core/files';
import type { WarningOptions } from '../../core/task';

export const DEVICE_TYPES = ['optix', 'cuda', 'metal', 'hip', 'oneapi', 'cpu'] as const;
export const EXR_CODECS = ['NONE', 'RLE', 'ZIPS', 'ZIP', 'PIZ', 'PXR24', 'B44', 'B44A', 'DWAA', 'DWAB'] as const;

/** How one output is stored, under Blender's names. */
export interface PassOptions {
  /** By default `'PNG'` for frames and composites. All else must be `'OPEN_EXR'`, but for the light passes. */
  fileFormat?: 'PNG' | 'JPEG' | 'TIFF' | 'OPEN_EXR';
  /** For pictures and light passes; by default `'RGB'`. */
  colorMode?: 'BW' | 'RGB' | 'RGBA';
  /** By default 32 for EXR, which may have 16, and otherwise 8. PNG and TIFF may have 16. */
  bitDepth?: 8 | 16 | 32;
  /** The default is `'ZIP'`. Those from `'PXR24'` on are lossy, and spoil depths and ids. */
  exrCodec?: (typeof EXR_CODECS)[number];
  /** Draw an EXR output in `previews/`. The default is `previews`. */
  preview?: boolean;
}

export interface FlowPassOptions extends PassOptions {
  /** Which to preview; by default `'forward'`. The files always hold both. */
  direction?: 'forward' | 'backward' | 'both';
}

export interface IdPassOptions extends PassOptions {
  /** Of the preview's hues, as in `colorizeSegmentation`. */
  shuffle?: boolean;
  seed?: number;
}

export interface JobProgress {
  /** From 0. */
  job: number;
  /** Its frames that are finished, and all that it has. */
  done: number;
  total: number;
}

export interface RenderOptions extends WriteOptions, WarningOptions {
  /** Blender's program. The default is `$BLENDER_PATH`, or else `blender` on the PATH. */
  executable?: string;
  /** The first and last frames, counted after `keyframeMultiplier`. The defaults are the scene's. */
  frameStart?: number;
  frameEnd?: number;
  /** Saves the altered scene as this .blend file, which is never the input. */
  outputFile?: string;
  /** Opens and sets up the scene and gives the plan, but writes nothing in the output folder. */
  dryRun?: boolean;

  /** In pixels, from 4 to 65,536. The defaults are the scene's. */
  width?: number;
  height?: number;
  /** The default is `'optix'`. Without such a device the CPU is used, with a warning. */
  deviceType?: (typeof DEVICE_TYPES)[number];
  /** For each pixel; by default 256. */
  maxSamples?: number;
  /** The noise at which a pixel takes no more samples, from 0 (never) to 1; by default 0.05. */
  adaptiveThreshold?: number;
  /** The default is true. A Blender without a denoiser renders without, with a warning. */
  useDenoising?: boolean;
  /** The default is the scene's. Flow cannot be rendered with it. */
  useMotionBlur?: boolean;
  /** One of Blender's, or `'scene'` to keep its view settings. The default, `'Standard'`, is the sRGB that the emulators assume. */
  viewTransform?: string;

  /** The picture, before the scene's compositor. The default is true, and every other output's is false. */
  includeFrames?: boolean;
  /** The picture after the compositor. */
  includeComposites?: boolean;
  includeDepths?: boolean;
  includeNormals?: boolean;
  includeFlows?: boolean;
  includeSegmentations?: boolean;
  includeMaterials?: boolean;
  includePoints?: boolean;
  includeDiffusePass?: boolean;
  includeSpecularPass?: boolean;
  /** Every output that is not turned off by its own option. */
  includeAll?: boolean;
  /** Draw PNGs of the EXR outputs. The default is true. */
  previews?: boolean;
  frames?: PassOptions;
  composites?: PassOptions;
  depths?: PassOptions;
  normals?: PassOptions;
  flows?: FlowPassOptions;
  segmentations?: IdPassOptions;
  materials?: IdPassOptions;
  points?: PassOptions;
  diffusePass?: PassOptions;
  specularPass?: PassOptions;

  /** Stretches keyframes and the frame range by this, and shortens the shutter to match; by default 1. */
  keyframeMultiplier?: number;
  /** Takes the camera's parent, constraints and animation away. The default is false. */
  unbindCamera?: boolean;
  /** When false, all animation is removed. The default is true. */
  useAnimations?: boolean;
  /** Blender add-ons to enable, by module name. */
  addons?: readonly string[];
  /** Runs scripts and Python drivers embedded in the scene, with all of your rights. The default is false. */
  autoexec?: boolean;

  /** Skips a frame whose files all exist, which resumes a render. The default is true, unless `force` is given. */
  allowSkips?: boolean;
  /** How many Blenders share the frames; by default 1. */
  jobs?: number;
  /** Runs as many jobs as fit in an NVIDIA card's free memory. It needs `maxJobVram`. */
  autoscale?: boolean;
  /** What one job needs: bytes, or text such as `'4GB'`. */
  maxJobVram?: number | string;
  /** Seconds that Blender may take to start, or over one frame. The default, −1, is no limit. */
  timeout?: number;
  /** Where each job's output is logged; by default `logs` in the output folder. */
  logDir?: string;
  /** Hears of each job as it starts, and after each of its frames. */
  onJobProgress?: (progress: JobProgress) => void;
}
