import { inspect } from 'node:util';
import { HushcutError } from '@hushcut/ffmpeg';
import type { Resize, ResizeAlgorithm, VideoOptions } from './types.js';

export const MAX_SIDE_PIXELS = 16_000;
const MAX_THREADS = 256;
const LOG_LEVELS = ['quiet', 'panic', 'fatal', 'error', 'warning', 'info', 'verbose', 'debug', 'trace'];
export const SCALER_FLAGS: Readonly<Record<ResizeAlgorithm, string>> = {
  'fast-bilinear': 'fast_bilinear',
  bilinear: 'bilinear',
  bicubic: 'bicubic',
  nearest: 'neighbor',
  area: 'area',
  lanczos: 'lanczos',
};

type Defaulted = 'mode' | 'outOfBounds' | 'pixelFormat' | 'threads' | 'logLevel' | 'maxBatchBytes';

/** Options that have been checked, with their defaults. */
export type Settings = VideoOptions & Required<Pick<VideoOptions, Defaulted>>;

export function invalid(name: string, value: unknown, expected: string): HushcutError {
  return new HushcutError('INVALID_OPTION', `${name} cannot be ${inspect(value)}.\nGive ${expected}.`);
}

export function unevenFilter(filter: string): HushcutError {
  const message = `the filter ${JSON.stringify(filter)} drops or adds frames, so they would lose their indices.`;
  return new HushcutError('INVALID_OPTION', `${message}\nChoose frames with getBatch() or slice() instead.`);
}

function checkChoice(name: string, value: string | undefined, choices: readonly string[]): void {
  if (value !== undefined && !choices.includes(value)) throw invalid(name, value, `one of ${choices.join(', ')}`);
}

export function checkWhole(name: string, value: number | undefined, min: number, max = Infinity): void {
  if (value === undefined || (Number.isInteger(value) && value >= min && value <= max)) return;
  throw invalid(name, value, `a whole number from ${min}${max === Infinity ? '' : ` to ${max}`}`);
}

function checkResize(resize: Resize): void {
  const { shorterSide, longerSide, width, height, algorithm } = resize ?? {};
  for (const [name, pixels] of Object.entries({ shorterSide, longerSide, width, height })) {
    checkWhole(`resize.${name}`, pixels, 1, MAX_SIDE_PIXELS);
  }
  checkChoice('resize.algorithm', algorithm, Object.keys(SCALER_FLAGS));
  if ([shorterSide, longerSide, width ?? height].filter(Boolean).length !== 1) {
    throw invalid('resize', resize, 'just one of shorterSide, longerSide, or width and height');
  }
}

export function settle(options: VideoOptions): Settings {
  const { mode = 'auto', outOfBounds = 'error', pixelFormat = 'rgb24', threads = 0 } = options;
  const { logLevel = 'warning', maxBatchBytes = 2 ** 30, resize, filter, hwaccel } = options;
  checkChoice('mode', mode, ['auto', 'seek', 'sequential']);
  checkChoice('outOfBounds', outOfBounds, ['error', 'skip', 'black']);
  checkChoice('pixelFormat', pixelFormat, ['rgb24', 'rgba', 'gray', 'yuv420p']);
  checkChoice('logLevel', logLevel, LOG_LEVELS);
  checkWhole('threads', threads, 0, MAX_THREADS);
  if (maxBatchBytes !== Infinity) checkWhole('maxBatchBytes', maxBatchBytes, 1);
  if (resize !== undefined) checkResize(resize);
  for (const [name, text] of Object.entries({ filter, hwaccel })) {
    if (text !== undefined && (typeof text !== 'string' || !text.trim())) throw invalid(name, text, 'text, or omit it');
  }
  const toStderr = (line: string): void => void process.stderr.write(`${line}\n`);
  const onLog = options.onLog ?? (options.logLevel === undefined ? undefined : toStderr);
  return { ...options, mode, outOfBounds, pixelFormat, threads, logLevel, maxBatchBytes, onLog };
}
