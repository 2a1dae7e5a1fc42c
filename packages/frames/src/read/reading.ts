import type { VideoIndex } from '@hushcut/ffmpeg/internal';
import type { Settings } from '../options.js';
import type { Size } from '../picture.js';
import type { Runner } from '../runner.js';

/** What every way of reading an open video is handed. */
export interface Reading {
  readonly source: VideoIndex;
  readonly settings: Settings;
  readonly runner: Runner;
  /** Of the frames that are handed out. */
  readonly size: Size;
}

/** A frame's index and bytes. */
export type Decoded = readonly [index: number, data: Buffer];
