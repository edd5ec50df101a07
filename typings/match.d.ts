export type MatchJobs = object;
