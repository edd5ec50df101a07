export { readPicture, type ReadPictureOptions } from '../io/picture';
export { bakeFile } from './bake';
export { gradeFiles } from './files';
export { gradeImage } from './image';
export { findFiles, type FindFilesOptions } from './inputs';
export type * from './options';
export { planGrade } from './plan';
export type * from './results';
