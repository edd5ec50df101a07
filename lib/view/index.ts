export type { Viewer, ViewerOptions } from './options';
export { startViewer } from './start';
