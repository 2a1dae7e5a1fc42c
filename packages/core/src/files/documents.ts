import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { extname } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { aborted, isDeepStrictEqual } from 'node:util';
import { checkedCutList, refuse } from '@hushcut/decide/internal';
import { HushcutError } from '@hushcut/ffmpeg';
import { type JobContext, openSource, probeSource, unreadable } from '@hushcut/ffmpeg/internal';
import {
  type CutList,
  type ListedRecording,
  type ParseOptions,
  parseCutList,
  ReadError,
  type RetimedSubtitles,
  retimeSubtitleBytes,
  type SubtitleFormat,
  TimeMap,
} from '@hushcut/timeline';
import { interruptibly } from '../job/interruptibly.js';
import { listedRecording } from './describe-media.js';
import { reserveOutput } from './output-file.js';

// More than any parser takes, so that one sees the excess and refuses it. A device may never end.
const MAX_BYTES = 33 * 2 ** 20;

/** Reads a small file whole and hands it to `parse`, whose complaints get the file's name. */
export async function readDocument<Result>(
  path: string,
  parse: (bytes: Uint8Array) => Result | Promise<Result>,
  signal: AbortSignal = new AbortController().signal,
): Promise<Result> {
  const reading = buffer(createReadStream(path, { end: MAX_BYTES })).catch((error: NodeJS.ErrnoException) => {
    throw unreadable(path, error);
  });
  // The path may be a pipe, such as a recogniser's, and a read that waits on one cannot be stopped.
  await Promise.race([reading, aborted(signal, reading)]);
  signal.throwIfAborted();
  const bytes = await reading;
  try {
    return await interruptibly(() => parse(bytes), signal);
  } catch (cause) {
    if (!(cause instanceof ReadError)) throw cause;
    throw new HushcutError(cause.code, `${path}${cause.line === undefined ? ':' : ','} ${cause.message}`, { cause });
  }
}

/** Only a file is looked at: a pipe or a URL may not be there to read again. */
async function describeRecording(input?: string, signal?: AbortSignal): Promise<ListedRecording | undefined> {
  try {
    if (input === undefined || !(await stat(input)).isFile()) return undefined;
    return listedRecording(await probeSource(await openSource(input), { signal }));
  } catch {
    // The job that opens the file will say what is wrong with it.
    signal?.throwIfAborted();
    return undefined;
  }
}

function readsAs(list: CutList, bytes: Uint8Array, recording?: ListedRecording): boolean {
  try {
    return isDeepStrictEqual(parseCutList(bytes, { recording }), list);
  } catch (error) {
    if (error instanceof ReadError) return false;
    throw error;
  }
}

export interface ReadCutListOptions extends JobContext, Pick<ParseOptions, 'onLittleKept'> {
  /** The paths of the recordings that the list is for. Timecodes are read by their frame rate and start timecode. */
  readonly inputs?: readonly string[];
}

/**
 * Reads a cut list from a file of JSON, CSV or Audacity labels. An error names the file and the line. Warnings, such as
 * of a key that was ignored, go to `onMessage`.
 */
export function readCutList(path: string, options: ReadCutListOptions = {}): Promise<CutList> {
  const { inputs: [first, ...others] = [], signal, onMessage, onLittleKept } = options;
  const onWarning = (text: string): void => onMessage?.({ level: 'warning', text: `${path}: ${text}` });
  const parse = async (bytes: Uint8Array): Promise<CutList> => {
    const list = parseCutList(bytes, { recording: await describeRecording(first, signal), onWarning, onLittleKept });
    // A list in seconds is the same for every recording.
    if (others.length === 0 || readsAs(list, bytes)) return list;
    for (const other of others) {
      if (readsAs(list, bytes, await describeRecording(other, signal))) continue;
      const cause = `its timecodes do not mean in ${other} what they do in ${first}`;
      const next = 'Cut each by itself, or convert the list: hushcut detect VIDEO --cuts LIST -o cuts.json';
      throw new ReadError('CUT_LIST_AMBIGUOUS', `${cause}.\n${next}`);
    }
    return list;
  };
  return readDocument(path, parse, signal);
}

export interface RetimeOptions extends Pick<JobContext, 'signal'> {
  /** The path of an .srt, .vtt, .ass or .ssa file. */
  readonly input: string;
  /** A path for the same format. Without it nothing is written, and the result's `bytes` are the new file. */
  readonly output?: string;
  readonly cutList: CutList;
  /** Allow replacing an existing file. The input is never replaced. */
  readonly overwrite?: boolean;
}

const FORMATS: Record<string, SubtitleFormat> = { '.srt': 'srt', '.vtt': 'vtt', '.ass': 'ass', '.ssa': 'ass' };
const formatOf = (path: string): SubtitleFormat | undefined => FORMATS[extname(path).toLowerCase()];

/** Moves a subtitle file's cues to their times after the cuts. Its encoding, line endings and text stay as they are. */
export async function retimeSubtitleFile(options: RetimeOptions): Promise<RetimedSubtitles> {
  const { input, output, cutList, overwrite } = options;
  const format = formatOf(input);
  if (!format) refuse(`${input} is not named as subtitles.\nGive an .srt, .vtt or .ass file.`);
  if (output !== undefined && formatOf(output) !== format) {
    refuse(`cannot write ${output}: subtitles keep their format.\nEnd the output's name with ${extname(input)}.`);
  }
  const map = TimeMap.fromCutList(checkedCutList(cutList));
  const file = output === undefined ? undefined : await reserveOutput(output, { overwrite, inputs: [input] });
  const retimed = await readDocument(input, (bytes) => retimeSubtitleBytes(bytes, format, map), options.signal);
  await file?.save(retimed.bytes);
  return retimed;
}
