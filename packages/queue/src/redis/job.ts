import { createHash } from 'node:crypto';
import { checkSafeEncoderArgs, HushcutError } from '@hushcut/core';
import { checkSettings } from '@hushcut/decide/internal';
import { MODEL_NAMES } from '@hushcut/words/internal';
import * as z from 'zod';
import type { BatchFile, BatchOptions, CuttingOptions, WordOptions } from '../types.js';
import { checkEndings } from '../words.js';

/** One file's work. Paths are relative to the root, with `/` between their parts. */
export type FileJob = BatchFile & Pick<BatchOptions, 'words'> & Required<Pick<BatchOptions, 'overwrite' | 'cutting'>>;

const isPlainName = (name: string): boolean => !['', '.', '..'].includes(name) && !name.includes('\0');
const path = z
  .string()
  .max(4096)
  .refine((text) => text.split('/').every(isPlainName), 'must be a path below the root');

/** Each version has only added to the one before. */
const VERSION = 4;

const words = z.strictObject({
  transcript: z.string(),
  text: z.string(),
  fillers: z.boolean(),
  filler: z.array(z.string()),
  retakes: z.boolean(),
  // A job may not name any file of a worker's.
  model: z.string().regex(MODEL_NAMES, 'must be a name, such as small'),
  language: z.string(),
  captions: z.string(),
  chapters: z.string(),
  chaptersOut: z.string(),
} satisfies Record<keyof WordOptions, z.ZodType>);

const schema = z.strictObject({
  version: z.int().min(1).max(VERSION),
  input: path,
  output: path,
  overwrite: z.boolean(),
  cutting: z.looseObject({ intro: path.optional(), outro: path.optional() }),
  words: words.partial().optional(),
});

const invalid = (faults: string): HushcutError =>
  new HushcutError(
    'JOB_INVALID',
    `the job is not valid (${faults}).\nQueue it with hushcut batch, and update the workers.`,
  );

function checkedOptions({ cutting, words }: { cutting: object; words?: WordOptions }): CuttingOptions {
  try {
    checkEndings(words);
    return checkSettings(cutting);
  } catch (error) {
    throw error instanceof HushcutError ? invalid(error.message.replaceAll('\n', ' ')) : error;
  }
}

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
    throw invalid(faults.join('; '));
  }
  const { version: _, ...job } = parsed.data;
  const cutting = checkedOptions(job);
  checkSafeEncoderArgs(cutting.encoderArgs ?? []);
  return { ...job, cutting };
}

/** The job as Redis is to hold it. Throws whatever a worker would on opening it. */
export function packJob(job: FileJob): { readonly version: number } {
  const data = JSON.parse(JSON.stringify({ version: VERSION, ...job }));
  openJob(data);
  return data;
}

/** Redis holds one job for an id, and so one for an output. */
export function jobId({ output }: FileJob): string {
  return `out-${createHash('sha256').update(output).digest('hex').slice(0, 32)}`;
}
