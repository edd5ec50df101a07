export type IoJobs = object;
