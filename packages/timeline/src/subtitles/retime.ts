import type { TimeMap } from '../time-map.js';
import { retimeAssEvents } from './ass-events.js';
import { mendArrows, retimeCueBlocks } from './cue-blocks.js';

/** SubRip, WebVTT, or ASS (and SSA), by their usual extensions. */
export type SubtitleFormat = 'srt' | 'vtt' | 'ass';

/** Each line keeps its ending. */
export function splitLines(text: string): string[] {
  return text.split(/(?<=\n|\r(?!\n))/);
}

/**
 * Moves each cue of a subtitle file to its time in the output. A cue across a cut is shortened, and one with nothing
 * left is removed. All else stays as it is, cue numbers and line endings included.
 */
export function retimeSubtitles(text: string, format: SubtitleFormat, map: TimeMap): string {
  const byteOrderMark = text.startsWith('\uFEFF') ? '\uFEFF' : '';
  const lines = splitLines(text.slice(byteOrderMark.length));
  const isWebVtt = format === 'vtt';
  const retimed =
    format === 'ass' ? retimeAssEvents(lines, map) : retimeCueBlocks(mendArrows(lines, isWebVtt), map, isWebVtt);
  return byteOrderMark + retimed.join('');
}
