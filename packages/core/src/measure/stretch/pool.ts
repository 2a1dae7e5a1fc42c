import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { isRewindable, type ProcessGroup } from '@hushcut/ffmpeg/internal';
import type { Pool } from 'workerpool';
import type { Recording } from '../../job/tracks.js';
import { type ReadingPlan, sentVideo } from '../../read/packet-source.js';
import { failAtDamage } from '../../read/run-pass.js';
import type { Method, Stretch, Workers } from './stretches.js';

/** Every build puts it beside this module. A program that bundles the library may leave it behind, and has no workers. */
const WORKER_PATH = fileURLToPath(new URL('./worker.js', import.meta.url));
/** These keep up with one decoder. */
const MOST_WORKERS = 3;
/** Of the recording. In less, a worker does not make up for its start. */
const SECONDS_PER_WORKER = 100;
/** How fast the input may be, shared among the stretches that wait: 160 MB for stretches of 32 s. */
const MOST_BYTES_PER_SECOND = 5e6;
/** A sample is held as a float at most, and copied for the workers. */
const BYTES_PER_SAMPLE = 8;

/** Workers make verdicts minutes late, which a stream cannot wait for, nor a pass that must keep what precedes damage. */
function countWorkers(recording: Recording, plan: ReadingPlan, cores: number, holdsVideo: boolean): number {
  const hasVideo = sentVideo(plan).length > 0;
  const canRunAgain = plan.canEncodeAudio ?? isRewindable(recording.source);
  if (!canRunAgain || (hasVideo && !plan.canRetry) || !existsSync(WORKER_PATH)) return 0;
  const { durationSeconds = 0, bitRate = Infinity } = recording.probe.format;
  const bytesPerSecond = plan.audio.reduce(
    (sum, { sampleRate = 48_000, channels = 2 }) => sum + sampleRate * channels * BYTES_PER_SAMPLE,
    hasVideo && holdsVideo ? bitRate / 8 : 0,
  );
  // Beside those under way, one stretch is being read and the next is warming up.
  const afforded = Math.max(0, MOST_BYTES_PER_SECOND / bytesPerSecond - 2);
  return Math.floor(Math.min(cores - 1, MOST_WORKERS, durationSeconds / SECONDS_PER_WORKER, afforded));
}

/** The worker threads of one pass. They start when they are first needed, and end with it. */
export class WorkerPool implements Workers {
  readonly count: number;
  readonly #processes: ProcessGroup;
  #pool: Pool | undefined;

  /** `holdsVideo` says whether its packets wait for the verdicts. */
  constructor(recording: Recording, plan: ReadingPlan, processes: ProcessGroup, holdsVideo: boolean) {
    this.count = countWorkers(recording, plan, processes.cores, holdsVideo);
    this.#processes = processes;
    processes.signal.addEventListener('abort', () => this.#pool?.terminate(true));
  }

  async measure<Result>({ name }: Method<Result>, stretch: Stretch, pcm: Uint8Array): Promise<Result[]> {
    try {
      const { default: workerpool } = await import('workerpool');
      this.#processes.signal.throwIfAborted();
      // The program's own flags, such as --input-type, may not suit a worker.
      const workerThreadOpts = { execArgv: [] };
      this.#pool ??= workerpool.pool(WORKER_PATH, { maxWorkers: this.count, workerType: 'thread', workerThreadOpts });
      return await this.#pool.exec(name, [stretch, pcm]);
    } catch (error) {
      this.#processes.fail(error as Error);
      return [];
    }
  }

  /** Takes the error that ends a stage. */
  readonly onError = (error: Error): void => {
    if (this.#pool) failAtDamage(this.#processes, error);
  };
}
