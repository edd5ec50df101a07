import type { Handle, NativeImage } from './core';

/** A transform with every field checked, and numbers spelt out for each channel. */
export interface NativeTransform {
  type: string;
  [field: string]: unknown;
}

/** What decides where a file is looked for. */
export interface Surroundings {
  config?: Handle<'config'>;
  context: { name: string; value: string }[];
  currentFolder: string;
  /** No variable is taken from the process's environment. */
  hidesEnvironment: boolean;
}

export interface NativeRequest extends Surroundings {
  transform: NativeTransform;
}

/** The `src` of a file transform, which is the caller's own unless the config holds it. */
export interface FileName {
  src: string;
  isOwn: boolean;
}

/** What OpenColorIO gets for a file: its table ready read, or else a path to read it from. */
export interface ExaminedFile extends FileName {
  table?: Handle<'table'>;
  readFrom?: string;
  /** The size of what is at that path, with all that it refers to. */
  bytes?: number;
}

export interface ConfigListing {
  name: string;
  description: string;
  version: string;
  colorSpaces: {
    name: string;
    aliases: string[];
    family: string;
    description: string;
    encoding: string;
    isData: boolean;
    isDisplayReferred: boolean;
    isActive: boolean;
  }[];
  namedTransforms: { name: string; aliases: string[] }[];
  roles: { name: string; colorSpace: string }[];
  displays: { name: string; views: string[]; viewSpaces: string[]; dataViews: string[]; activeViews: string[] }[];
  activeDisplays: string[];
  looks: { name: string; processSpace: string }[];
}

export interface OcioCatalog {
  /** The 1 of 2.1. */
  minorVersion: number;
  builtins: string[];
  readable: { name: string; extension: string }[];
  bakeable: string[];
}

export interface TransformJobs {
  loadConfig(
    args: ({ text: string; workingDir: string } | { name: string }) & {
      substitutes: { placeholder: string; transform: NativeTransform }[];
    },
  ): { handle: Handle<'config'>; listing: ConfigListing; log: string[] };
  validateConfig(args: { config: Handle<'config'>; placeholders: string[]; hidesEnvironment: boolean }): undefined;
  matchFileRules(args: { config: Handle<'config'>; path: string }): { colorSpace: string; rule: string };
  /** Fingerprints of every path at which the config's files and `sources` are looked for, and of the `used` files. */
  stampFiles(args: Surroundings & { sources?: string[]; used: string[] }): {
    searched: string;
    used: string;
  };
  /** The paths to try for a file, in order: by the config's search path, and then if the caller named it. */
  fileCandidates(args: Surroundings & { src: string }): { searched: string[]; own: string[] };
  /** Nothing where the system has no files in memory. */
  createMemoryFile(args: { bytes: Uint8Array }): { handle: Handle<'memoryFile'>; path: string } | undefined;
  describeOperations(args: { resolved: Handle<'resolved'> }): NativeTransform[];
  /** Nothing if the picture is laid out in tiles instead. */
  readHald(args: { image: NativeImage; side: number }): Handle<'table'> | undefined;
  /** Nothing unless the file is a faultless `.cube` of one 3D table over 0 to 1. */
  readPlainCube(args: { path: string } | { bytes: Uint8Array }): Handle<'table'> | undefined;
  /** Or else the next file to examine. OpenColorIO forgets what it has read if any of `paths` has changed. */
  resolveTransform(
    args: NativeRequest & { examined: ExaminedFile[]; paths: string[] },
  ): { handle: Handle<'resolved'> } | FileName;
  /** With `oracle`, OpenColorIO's CPU processor does all the work: what tests hold our kernels to. */
  compile(args: { resolved: Handle<'resolved'>; lossless: boolean; oracle?: boolean }): {
    handle: Handle<'program'>;
    steps: string[];
    bytes: number;
  };
  applyProgram(args: { program: Handle<'program'>; image: NativeImage; out: NativeImage }): undefined;
  writeOperations(args: { resolved: Handle<'resolved'>; format: string }): Uint8Array;
  bake(args: {
    resolved: Handle<'resolved'>;
    format: string;
    size: number;
    curveSize: number;
    shaper?: Handle<'resolved'>;
    shaperSize: number;
  }): Uint8Array;
}

export interface TransformCalls {
  release(
    args: { resolved: Handle<'resolved'> } | { table: Handle<'table'> } | { memoryFile: Handle<'memoryFile'> },
  ): undefined;
  /** In place. */
  applyToPixel(args: { program: Handle<'program'>; pixel: NativeImage }): undefined;
  ocioCatalog(args: object): OcioCatalog;
  hasFixedFunction(args: { style: string }): boolean;
  clearCaches(args: object): undefined;
}
