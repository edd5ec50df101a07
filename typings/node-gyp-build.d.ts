declare module 'node-gyp-build' {
  /** Loads the addon built in, or prebuilt for, the package at this folder. */
  export default function load(folder: string): unknown;
}
