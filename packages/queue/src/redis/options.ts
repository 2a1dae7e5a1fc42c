import type { Message } from '@hushcut/core';
import type { BatchOptions, FileResult } from '../types.js';

interface SharedPlaces {
  /** `redis://` or `rediss://`, with a password and a database number if need be. */
  readonly redisUrl: string;
  /** Where this machine has the shared storage. No job reads or writes outside it. */
  readonly root: string;
}

export interface RedisBatchOptions extends BatchOptions, SharedPlaces {
  /** Only queue the files. */
  readonly detach?: boolean;
}

export interface WorkerOptions extends SharedPlaces {
  /** How many files to cut at once. Default 1. */
  readonly jobs?: number;
  /** How long a worker may be silent before its jobs go to others, from 1 to 3600. Default 30. */
  readonly stallSeconds?: number;
  /** Stops now, and puts the jobs in hand back on the queue. */
  readonly signal?: AbortSignal;
  /** Stops once the jobs in hand are finished. */
  readonly finishSignal?: AbortSignal;
  /** Called once Redis has answered. */
  readonly onReady?: () => void;
  /** Called as each attempt at a file ends, so a `failed` file may yet be retried. */
  readonly onResult?: (result: FileResult) => void;
  /** Gets warnings about Redis and about jobs that cannot be read. */
  readonly onMessage?: (message: Message) => void;
}
