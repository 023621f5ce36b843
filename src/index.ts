export type { Job } from './batch/job.js';
export type { JobResult } from './batch/result.js';
export { runBatch, type BatchOptions } from './batch/run-batch.js';
export * from './entries/all-guests.js';
