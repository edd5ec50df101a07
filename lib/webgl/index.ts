// `tristim/webgl` runs in a browser or an isolated renderer process. It imports nothing from Node or from the addon.
export type * from '../shader/types';
export { createRenderer } from './renderer';
export type * from './types';
