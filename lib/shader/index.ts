export { createShader, type ShaderOptions } from './create';
export type * from './types';
