import { createHash } from 'node:crypto';
import { checkSafeEncoderArgs, HushcutError } from '@hushcut/core';
import { z } from 'zod';
import type { CuttingOptions } from '../types.js';

/** One file's work. Paths are relative to the root, with `/` between their parts. */
export interface FileJob {
  readonly input: string;
  readonly output: string;
  readonly overwrite: boolean;
  readonly cutting: CuttingOptions;
}

const isPlainName = (name: string): boolean => !['', '.', '..'].includes(name) && !name.includes('\0');
const path = z
  .string()
  .max(4096)
  .refine((text) => text.split('/').every(isPlainName), 'must be a path below the root');

// JSON has no Infinity, so a span that runs to the end of the recording has an `end` of null.
const end = z
  .number()
  .nullable()
  .transform((seconds) => seconds ?? Infinity);
const spans = z.array(z.strictObject({ start: z.number(), end }));
const keptSpans = z.array(z.object({ start: z.number(), end: z.number(), speed: z.number().optional() }));

const length = z.union([z.number(), z.templateLiteral([z.number(), '%'])]);

const FIRST_OPTIONS = {
  thresholdDb: z.union([z.number(), z.literal('auto')]),
  minSilenceSeconds: z.number(),
  minSoundSeconds: z.number(),
  marginBeforeSeconds: z.number(),
  marginAfterSeconds: z.number(),
  audioTracks: z.union([z.array(z.int().min(0)), z.literal('all')]),
  cutList: z.object({ version: z.literal(1), duration: z.number().optional(), keep: keptSpans }),
  keep: spans,
  cut: spans,
  silentSpeed: z.number(),
  invert: z.boolean(),
  reencode: z.boolean(),
  encoderArgs: z.array(z.string()),
};

const SECOND_OPTIONS = {
  exactCopy: z.boolean(),
  copyAudio: z.boolean(),
  loudnessLufs: z.number(),
  voice: z.boolean(),
  voiceThreshold: z.number(),
  voiceOnly: z.boolean(),
  motion: z.boolean(),
  motionThreshold: z.number(),
  motionArea: z.strictObject({ x: length, y: length, width: length, height: length }),
};

const THIRD_OPTIONS = {
  keepPauseShare: z.number(),
};

/**
 * The options that came with each version of the format. A job has the lowest version that holds all it asks for, so an
 * older worker takes it if it can and refuses it if not. A version that has been released gains no option.
 */
const OPTIONS_BY_VERSION = [FIRST_OPTIONS, SECOND_OPTIONS, THIRD_OPTIONS];
const VERSION = OPTIONS_BY_VERSION.length;

/** 0 for an option that no version has, which the schema refuses. */
const versionOf = (name: string): number => OPTIONS_BY_VERSION.findIndex((options) => name in options) + 1;
const isOff = (value: unknown): boolean => value === undefined || value === null || value === false || value === 0;

const cutting = z.strictObject({ ...FIRST_OPTIONS, ...SECOND_OPTIONS, ...THIRD_OPTIONS } satisfies Record<
  keyof CuttingOptions,
  z.ZodType
>);

const schema = z.strictObject({
  version: z.int().min(1).max(VERSION),
  input: path,
  output: path,
  overwrite: z.boolean(),
  cutting: cutting.partial(),
});

/** Checks a job that came through JSON, from anyone. */
export function openJob(data: unknown): FileJob {
  const version = (data as { version?: unknown } | null)?.version;
  if (typeof version === 'number' && version > VERSION) {
    const cause = `the job has format version ${version}, and this hushcut reads up to ${VERSION}`;
    throw new HushcutError('JOB_TOO_NEW', `${cause}.\nUpdate hushcut on the workers.`);
  }
  const parsed = schema.safeParse(data);
  if (!parsed.success) {
    const faults = parsed.error.issues.slice(0, 3).map(({ path, message }) => `${path.join('.') || 'job'}: ${message}`);
    throw new HushcutError('JOB_INVALID', `the job is not valid (${faults.join('; ')}).\nQueue it with hushcut batch.`);
  }
  const { version: _, ...job } = parsed.data;
  checkSafeEncoderArgs(job.cutting.encoderArgs ?? []);
  return job;
}

/** The job as Redis is to hold it. Throws whatever a worker would on opening it. */
export function packJob(job: FileJob): unknown {
  const given = Object.entries(job.cutting);
  const version = Math.max(1, ...given.filter(([, value]) => !isOff(value)).map(([name]) => versionOf(name)));
  // A later option that is switched off asks nothing of a worker.
  const options = given.filter(([name]) => versionOf(name) <= version);
  const data: unknown = JSON.parse(JSON.stringify({ version, ...job, cutting: Object.fromEntries(options) }));
  openJob(data);
  return data;
}

/** Redis holds one job for an id, and so one for an output. */
export function jobId({ output }: FileJob): string {
  return `out-${createHash('sha256').update(output).digest('hex').slice(0, 32)}`;
}
