import { createReadStream } from 'node:fs';
import { extname } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { HushcutError } from '@hushcut/ffmpeg';
import type { JobContext } from '@hushcut/ffmpeg/internal';
import {
  type CutList,
  parseCutList,
  ReadError,
  type RetimedSubtitles,
  retimeSubtitleBytes,
  type SubtitleFormat,
  TimeMap,
} from '@hushcut/timeline';
import { checkedCutList } from '../plan/edits.js';
import { reserveOutput } from './output-file.js';

// More than any parser takes, so that one sees the excess and refuses it. A device may never end.
const MAX_BYTES = 33 * 2 ** 20;

function unreadable(path: string, cause: NodeJS.ErrnoException): HushcutError {
  if (cause.code === 'ENOENT' || cause.code === 'ENOTDIR') {
    return new HushcutError('INPUT_NOT_FOUND', `${path} does not exist.\nCheck its name and folder.`, { cause });
  }
  const reason = cause.code === 'EISDIR' ? 'it is a folder' : cause.message;
  return new HushcutError('INPUT_UNREADABLE', `cannot read ${path}: ${reason}.\nName a file you may read.`, { cause });
}

/** Reads a small file whole and hands it to `parse`, whose complaints get the file's name. */
async function readDocument<Result>(path: string, parse: (bytes: Uint8Array) => Result): Promise<Result> {
  const bytes = await buffer(createReadStream(path, { end: MAX_BYTES })).catch((error: NodeJS.ErrnoException) => {
    throw unreadable(path, error);
  });
  try {
    return parse(bytes);
  } catch (cause) {
    if (!(cause instanceof ReadError)) throw cause;
    throw new HushcutError(cause.code, `${path}${cause.line === undefined ? ':' : ','} ${cause.message}`, { cause });
  }
}

/**
 * Reads a cut list from a file of JSON, CSV or Audacity labels. An error names the file and the line. Warnings, such as
 * of a key that was ignored, go to `onMessage`.
 */
export function readCutList(path: string, { onMessage }: Pick<JobContext, 'onMessage'> = {}): Promise<CutList> {
  const onWarning = (text: string): void => onMessage?.({ level: 'warning', text: `${path}: ${text}` });
  return readDocument(path, (bytes) => parseCutList(bytes, { onWarning }));
}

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
