import type { VideoStream } from '@hushcut/nut';
import type { CutterOutput } from '../items.js';
import type { MiniGop } from './frame.js';

/** What becomes of one track's frames once their fate is known. */
export interface VideoRoute {
  /** The stream as the cutter's output declares it. */
  readonly stream: VideoStream;
  readonly copiedFrames: number;
  readonly encodedFrames: number;
  readonly unfitFrames?: number;
  take(miniGop: MiniGop): Iterable<CutterOutput>;
  /** The next mini-GOP is an earlier entry point. */
  rewind(): Iterable<CutterOutput>;
  finish(): Iterable<CutterOutput>;
}
