import { type CutList, OPEN_END_SECONDS } from '../cut-list.js';
import { without } from '../spans.js';
import { decodeText } from './encoding.js';
import { checkSize, ReadError } from './error.js';
import { looksLikeJson, parseJson } from './json.js';
import { parseTable } from './table.js';
import type { ListedRecording } from './timecodes.js';

const MAX_MIB = 8;
/** A list with no marks that keeps less of the recording than this may be a list of what to cut. */
const LITTLE_SHARE = 0.4;

export interface ParseOptions {
  /** Gives timecodes their meaning, and shows how much the list leaves out. */
  readonly recording?: ListedRecording;
  /** Hears of what was ignored or may have been meant otherwise. */
  readonly onWarning?: (text: string) => void;
  /** Hears, in place of `onWarning`, that a list with no marks keeps so little that it may name what to cut. */
  readonly onLittleKept?: (text: string) => void;
}

/** A recording of unknown length is taken to end with the list. */
function littleKeptWarning({ keep }: CutList, { durationSeconds }: ListedRecording): string | undefined {
  const wholeSeconds = durationSeconds ?? keep.at(-1)?.end ?? 0;
  const keptSeconds = keep.reduce((sum, { start, end }) => sum + Math.max(0, Math.min(end, wholeSeconds) - start), 0);
  if (keptSeconds === 0 || keptSeconds >= LITTLE_SHARE * wholeSeconds) return undefined;
  const share = `${keptSeconds.toFixed(1)} s of ${durationSeconds ? '' : 'the first '}${wholeSeconds.toFixed(1)} s`;
  return `only the listed spans are kept: ${share}.\nTo cut them instead, mark each one with the word cut.`;
}

/**
 * Reads a cut list from JSON, CSV or Audacity labels, told apart by their content. Bytes may be in UTF-8, UTF-16 or a
 * legacy code page. Throws a `ReadError` for what is wrong or ambiguous, and for more than 8 MiB.
 */
export function parseCutList(
  content: Uint8Array | string,
  { recording = {}, onWarning, onLittleKept = onWarning }: ParseOptions = {},
): CutList {
  checkSize(content, MAX_MIB, 'a cut list');
  const { text: written } = decodeText(content);
  const text = written
    // DOS programs end a file with Ctrl-Z.
    .replaceAll('\x1a', '')
    .replace(/\r\n?/g, '\n')
    // Pasted from Markdown.
    .replace(/^```\w*$/gm, '');
  if (text.includes('\0')) {
    throw new ReadError('CUT_LIST_INVALID', 'this is not text.\nSave the list as JSON, CSV or labels, in UTF-8.');
  }
  const warn = (warning: string): void => onWarning?.(warning);
  const parse = looksLikeJson(text) ? parseJson : parseTable;
  const { start = 0, duration, intro, outro, keep: listed, cut, isSure } = parse(text, { recording, warn });
  const isOnlyCuts = listed.length === 0 && cut.length > 0;
  if (isOnlyCuts) warn('every span is marked as cut, so the rest of the recording is kept.');
  const keep = without(isOnlyCuts ? [{ start, end: OPEN_END_SECONDS }] : listed, cut);
  const list: CutList = { version: 1, ...(start < 0 && { start }), ...(duration !== undefined && { duration }), keep };
  const isMarked = isSure || cut.length > 0 || listed.some(({ speed }) => speed);
  const warning = isMarked ? undefined : littleKeptWarning(list, recording);
  if (warning) onLittleKept?.(warning);
  return { ...list, ...(intro && { intro }), ...(outro && { outro }) };
}
