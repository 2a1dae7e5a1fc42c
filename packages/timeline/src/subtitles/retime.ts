import { decodeReversibly } from '../reading/encoding.js';
import { checkSize, ReadError } from '../reading/error.js';
import type { TimeMap } from '../time-map.js';
import { retimeAssEvents } from './ass-events.js';
import { retimeCueBlocks } from './cue-blocks.js';
import type { RetimedText } from './cue-times.js';

/** SubRip, WebVTT, or ASS (and SSA), by their usual extensions. */
export type SubtitleFormat = 'srt' | 'vtt' | 'ass';

export interface RetimedSubtitles {
  /** The new file, in the encoding of the old. */
  readonly bytes: Uint8Array;
  /** Cues in the old file. */
  readonly cueCount: number;
  /** Cues in the new file. */
  readonly keptCueCount: number;
}

const MAX_MIB = 32;

/** Unless `isStrict`, what cannot be read is passed through. */
function retime(text: string, format: SubtitleFormat, map: TimeMap, isStrict: boolean): RetimedText {
  return format === 'ass'
    ? retimeAssEvents(text, map, isStrict)
    : retimeCueBlocks(text, map, format === 'vtt', isStrict);
}

/**
 * Moves each cue of a subtitle file to its time in the output. A cue across a cut is shortened, and one with nothing
 * left is removed. All else stays as it is, cue numbers and line endings included.
 */
export function retimeSubtitles(text: string, format: SubtitleFormat, map: TimeMap): string {
  const byteOrderMark = text.startsWith('\uFEFF') ? '\uFEFF' : '';
  return byteOrderMark + retime(text.slice(byteOrderMark.length), format, map, false).text;
}

/**
 * `retimeSubtitles` for a file's bytes, in UTF-8, UTF-16 or a legacy code page. The text's bytes are not changed, and
 * SubRip cues are numbered afresh. Throws a `ReadError` for unreadable times, for no cues, and past a limit.
 */
export function retimeSubtitleBytes(bytes: Uint8Array, format: SubtitleFormat, map: TimeMap): RetimedSubtitles {
  checkSize(bytes, MAX_MIB, 'subtitles');
  const decoded = decodeReversibly(bytes);
  const { text, ...counts } = retime(decoded.text, format, map, true);
  if (counts.cueCount > 0) return { bytes: decoded.encode(text), ...counts };
  throw new ReadError('SUBTITLES_INVALID', `this holds no cues.\nCheck that it is a .${format} subtitle file.`);
}
