import type { Handle, NativeImage } from './core';

/** A transform whose fields have all been checked, with a number for each channel. */
export interface NativeTransform {
  type: string;
  [field: string]: unknown;
}

/** What decides where a file is looked for. */
export interface Surroundings {
  config?: Handle<'config'>;
  context: { name: string; value: string }[];
  currentFolder: string;
  /** True if no variable is taken from the process's environment. */
  hidesEnvironment: boolean;
}

export interface NativeRequest extends Surroundings {
  transform: NativeTransform;
}

/** The `src` of a file transform. `isOwn` is true if the caller named it, and false if the config did. */
export interface FileName {
  src: string;
  isOwn: boolean;
}

/** What OpenColorIO gets for a file: a table that is already parsed, or else a path to read it from. */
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
  /** The minor version, such as 1 for 2.1. */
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
  /**
   * Returns fingerprints of the `used` files, and of every path where the config's files and `sources` are looked for.
   */
  stampFiles(args: Surroundings & { sources?: string[]; used: string[] }): {
    searched: string;
    used: string;
  };
  /**
   * Returns the paths to try for a file. `searched` comes from the config's search path, and `own` applies if the
   * caller named the file.
   */
  fileCandidates(args: Surroundings & { src: string }): { searched: string[]; own: string[] };
  /** Returns undefined on a system that has no in-memory files. */
  createMemoryFile(args: { bytes: Uint8Array }): { handle: Handle<'memoryFile'>; path: string } | undefined;
  describeOperations(args: { resolved: Handle<'resolved'> }): NativeTransform[];
  /** Returns undefined if the picture is laid out in tiles instead. */
  readHald(args: { image: NativeImage; side: number }): Handle<'table'> | undefined;
  /** Returns undefined unless the file is a faultless `.cube` with one 3D table over 0 to 1. */
  readPlainCube(args: { path: string } | { bytes: Uint8Array }): Handle<'table'> | undefined;
  /**
   * Returns the resolved transform, or else the next file to examine. OpenColorIO forgets what it has read if any of
   * `paths` has changed.
   */
  resolveTransform(
    args: NativeRequest & { examined: ExaminedFile[]; paths: string[] },
  ): { handle: Handle<'resolved'> } | FileName;
  /** With `oracle`, OpenColorIO's CPU processor does all the work. Tests compare our kernels with that. */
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
  /** Changes `pixel` in place. */
  applyToPixel(args: { program: Handle<'program'>; pixel: NativeImage }): undefined;
  ocioCatalog(args: object): OcioCatalog;
  hasFixedFunction(args: { style: string }): boolean;
  clearCaches(args: object): undefined;
}
