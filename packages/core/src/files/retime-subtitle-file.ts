import { extname } from 'node:path';
import { HushcutError } from '@hushcut/ffmpeg';
import {
  type CutList,
  type RetimedSubtitles,
  retimeSubtitleBytes,
  type SubtitleFormat,
  TimeMap,
} from '@hushcut/timeline';
import { checkedCutList } from '../plan/edits.js';
import { readDocument } from './read-document.js';
import { reserveOutput } from './reserve-output.js';

export interface RetimeOptions {
  /** The path of an .srt, .vtt, .ass or .ssa file. */
  readonly input: string;
  /** A path for the same format. Without it nothing is written, and the result's `bytes` are the new file. */
  readonly output?: string;
  readonly cutList: CutList;
  /** Allow replacing an existing file. The input is never replaced. */
  readonly overwrite?: boolean;
}

const FORMATS: Readonly<Record<string, SubtitleFormat>> = {
  '.srt': 'srt',
  '.vtt': 'vtt',
  '.ass': 'ass',
  '.ssa': 'ass',
};

const formatOf = (path: string): SubtitleFormat | undefined => FORMATS[extname(path).toLowerCase()];

/** Moves a subtitle file's cues to their times after the cuts. Its encoding, line endings and text stay as they are. */
export async function retimeSubtitleFile(options: RetimeOptions): Promise<RetimedSubtitles> {
  const { input, output, cutList, overwrite } = options;
  const format = formatOf(input);
  if (!format) {
    throw new HushcutError('INVALID_OPTION', `${input} is not named as subtitles.\nGive an .srt, .vtt or .ass file.`);
  }
  if (output !== undefined && formatOf(output) !== format) {
    const next = `End the output's name with ${extname(input)}.`;
    throw new HushcutError('INVALID_OPTION', `cannot write ${output}: subtitles keep their format.\n${next}`);
  }
  const map = TimeMap.fromCutList(checkedCutList(cutList));
  const file = output === undefined ? undefined : await reserveOutput(output, { overwrite, inputs: [input] });
  const retimed = await readDocument(input, (bytes) => retimeSubtitleBytes(bytes, format, map));
  await file?.save(retimed.bytes);
  return retimed;
}
