import type { WriteOptions } from '../../core/files';
import type { WarningOptions } from '../../core/task';

export const DEVICE_TYPES = ['optix', 'cuda', 'metal', 'hip', 'oneapi', 'cpu'] as const;
export const EXR_CODECS = ['NONE', 'RLE', 'ZIPS', 'ZIP', 'PIZ', 'PXR24', 'B44', 'B44A', 'DWAA', 'DWAB'] as const;

/** How one output is stored. The values are Blender's own names. */
export interface PassOptions {
  /**
   * The file format. The default is `'PNG'` for frames and composites, and otherwise `'OPEN_EXR'`. Data, such as depth,
   * must be `'OPEN_EXR'`.
   */
  fileFormat?: 'PNG' | 'JPEG' | 'TIFF' | 'OPEN_EXR';
  /** The channels of pictures and light passes. The default is `'RGB'`. */
  colorMode?: 'BW' | 'RGB' | 'RGBA';
  /** Bits per sample. EXR has 32 (the default) or 16. PNG and TIFF have 8 (the default) or 16, and JPEG has 8. */
  bitDepth?: 8 | 16 | 32;
  /**
   * The EXR compression. The default is `'ZIP'`. PXR24, B44, B44A, DWAA and DWAB are lossy, and corrupt depths and IDs.
   */
  exrCodec?: (typeof EXR_CODECS)[number];
  /** Writes PNG previews of this EXR output in `previews/`. The default is the value of `previews`. */
  preview?: boolean;
}

export interface FlowPassOptions extends PassOptions {
  /** Which flow to preview. The default is `'forward'`. The EXR files always hold both. */
  direction?: 'forward' | 'backward' | 'both';
}

export interface IdPassOptions extends PassOptions {
  /** Shuffles the preview's hues, as in `colorizeSegmentation`. The default is true. */
  shuffle?: boolean;
  /** The random seed for that shuffle. The default is 1234. */
  seed?: number;
}

export interface JobProgress {
  /** The job's index, from 0. */
  job: number;
  /** The number of this job's frames that are finished, out of `total`. */
  done: number;
  total: number;
}

export interface RenderOptions extends WriteOptions, WarningOptions {
  /** The Blender executable. The default is `$BLENDER_PATH`, or else `blender` on the PATH. */
  executable?: string;
  /** The first frame to render, counted after `keyframeMultiplier`. The default is the scene's. */
  frameStart?: number;
  /** The last frame to render, counted in the same way. The default is the scene's. */
  frameEnd?: number;
  /** Also saves the altered scene to this .blend file, which must not be the input. */
  outputFile?: string;
  /** Sets up the scene and returns the plan, but writes nothing in the output folder. The default is false. */
  dryRun?: boolean;

  /** The frame width, from 4 to 65,536 pixels. The default is the scene's. */
  width?: number;
  /** The frame height, from 4 to 65,536 pixels. The default is the scene's. */
  height?: number;
  /** The render device. The default is `'optix'`. If there is no such device, the CPU is used with a warning. */
  deviceType?: (typeof DEVICE_TYPES)[number];
  /** The most samples per pixel. The default is 256. */
  maxSamples?: number;
  /** The noise level at which a pixel stops sampling, from 0 (never) to 1. The default is 0.05. */
  adaptiveThreshold?: number;
  /** Denoises the render. The default is true. If Blender has no denoiser, it renders without one and warns. */
  useDenoising?: boolean;
  /** Turns motion blur on or off. The default is the scene's setting. It cannot be used with optical flow. */
  useMotionBlur?: boolean;
  /**
   * One of Blender's view transforms, or `'scene'` to keep the scene's. The default is `'Standard'`, which is the sRGB
   * that the emulators assume.
   */
  viewTransform?: string;

  /** Writes the picture before the scene's compositor. The default is true. Every other output is off by default. */
  includeFrames?: boolean;
  /** Writes the picture after the compositor. */
  includeComposites?: boolean;
  /** Writes depth along the optical axis. */
  includeDepths?: boolean;
  /** Writes surface normals, in the camera's axes. */
  includeNormals?: boolean;
  /** Writes optical flow. */
  includeFlows?: boolean;
  /** Writes object IDs. */
  includeSegmentations?: boolean;
  /** Writes material IDs. */
  includeMaterials?: boolean;
  /** Writes world positions. */
  includePoints?: boolean;
  /** Writes the diffuse passes: direct, indirect and colour. */
  includeDiffusePass?: boolean;
  /** Writes the glossy passes: direct, indirect and colour. */
  includeSpecularPass?: boolean;
  /** Writes every output that its own option does not turn off. The default is false. */
  includeAll?: boolean;
  /** Writes PNG previews of the EXR outputs. The default is true. */
  previews?: boolean;
  /** How the frames are stored. Each option below does the same for the output with its name. */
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

  /**
   * Slows the animation by this factor. It stretches the keyframes and the frame range, and shortens the shutter to
   * match. The default is 1.
   */
  keyframeMultiplier?: number;
  /** Removes the camera's parent, constraints and animation. The default is false. */
  unbindCamera?: boolean;
  /** Set this to false to remove all animation. The default is true. */
  useAnimations?: boolean;
  /** Blender add-ons to enable, by module name. */
  addons?: readonly string[];
  /** Runs the scripts and Python drivers embedded in the scene, with your full permissions. The default is false. */
  autoexec?: boolean;

  /** Skips frames whose files all exist, which resumes a render. The default is true unless you set `force`. */
  allowSkips?: boolean;
  /** The number of Blender processes that share the frames, from 1 to 256. The default is 1. */
  jobs?: number;
  /** Runs as many jobs as fit in an NVIDIA card's free memory. It needs `maxJobVram`. The default is false. */
  autoscale?: boolean;
  /** The GPU memory that one job needs, in bytes or as text such as `'4GB'`. */
  maxJobVram?: number | string;
  /** The time limit in seconds for starting Blender, and for each frame. The default is −1, which is no limit. */
  timeout?: number;
  /** The folder for each job's log. The default is `logs` in the output folder. */
  logDir?: string;
  /** Called when each job starts, and after each of its frames. */
  onJobProgress?: (progress: JobProgress) => void;
}
