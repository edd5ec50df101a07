export type TransformJobs = object;
export type TransformCalls = object;
