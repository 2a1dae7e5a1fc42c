export { type PlanOptions, planBatch } from './local/plan-batch.js';
export { type LocalBatchOptions, runBatch } from './local/run-batch.js';
export { runTogether, type TogetherBatchOptions } from './local/run-together.js';
export { runBatchOnRedis, runWorker } from './redis/api.js';
export type { RedisBatchOptions, WorkerOptions } from './redis/options.js';
export type {
  BatchFile,
  BatchOptions,
  BatchProgress,
  CuttingOptions,
  FileResult,
  Preparation,
  WordOptions,
} from './types.js';
