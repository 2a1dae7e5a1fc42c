import { decodeText } from './reading/encoding.js';
import { checkSize, quoted, ReadError } from './reading/error.js';
import { formatTime, parseTime } from './reading/time.js';

/** A chapter, which lasts until the next. */
export interface ListedChapter {
  readonly startSeconds: number;
  readonly title: string;
}

const MAX_MIB = 1;
/** A longer line is a paragraph. */
const MAX_LINE_LENGTH = 500;

const CLOCK = String.raw`\p{Nd}+(?:[:：]\p{Nd}{1,2}){1,3}(?:[.,]\p{Nd}{1,3}(?=[\s\])]|$))?`;
/** A start, perhaps with an end, in brackets, as a link, or emphasised. */
const TIME = String.raw`[*_"(\[（【]{0,3}(${CLOCK})(?:\s*(?:[-–—~]|to)\s*${CLOCK})?[*_")\]）】]{0,3}(?:\(http\S+\))?`;
const BULLET = String.raw`(?:[^\p{L}\p{N}]*\d{1,3}(?:[.)]|\s|[,;](?=\d)))?`;
/** What sets a title off from its time. A minus sign is the title's. */
const GAP = String.raw`(?:(?!(?<=\s)-\d)[\s\-–—:：|•·>,;])`;
const TIME_FIRST = new RegExp(String.raw`^${BULLET}[^\p{L}\p{N}]*?${TIME}(?![:：]?\p{Nd})(?:\.\s)?${GAP}*(.*)$`, 'u');
const TIME_LAST = new RegExp(String.raw`^(?:[-*•·–—▶►]\s*|\d{1,3}[.)]\s+)?(.*?)${GAP}*(?<![\p{Nd}:：])${TIME}$`, 'u');
const TIME_OF_DAY = /^[ap]\.?m\b/i;

interface Row extends ListedChapter {
  /** As it is written. If that is no time, `startSeconds` is NaN. */
  readonly time: string;
  readonly line: number;
}

const invalid = (message: string, line?: number): ReadError => new ReadError('INVALID_OPTION', message, line);

function rowsOf(lines: readonly string[], form: RegExp): Row[] {
  return lines.flatMap((text, index) => {
    const found = text.length > MAX_LINE_LENGTH ? undefined : form.exec(text)?.slice(1);
    const [time = '', title = ''] = (form === TIME_FIRST ? found : found?.reverse()) ?? [];
    if (!found || TIME_OF_DAY.test(title)) return [];
    const startSeconds = parseTime(time) ?? Number.NaN;
    return { startSeconds, time, title: title.replace(/^"([^"]*)"$/, '$1'), line: index + 1 };
  });
}

/**
 * Reads chapters from a description as people write it for YouTube: one to a line, with its time first or last. Other
 * lines are passed over. Throws a `ReadError` if there is none, or if two start together.
 */
export function parseChapters(content: string | Uint8Array, onWarning?: (text: string) => void): ListedChapter[] {
  checkSize(content, MAX_MIB, 'a list of chapters');
  const { text, warning } = decodeText(content);
  if (warning) onWarning?.(warning);
  const lines = text.split(/\r\n?|[\n\u2028]/).map((line) => line.replace(/[\p{Cc}\u200b\u200e\u200f]/gu, ' ').trim());
  const [first, last] = [rowsOf(lines, TIME_FIRST), rowsOf(lines, TIME_LAST)];
  // A sentence may end in a time too, so a line of the rarer form counts only next to a chapter, and in order.
  const [usual, rare] = first.length >= last.length ? [first, last] : [last, first];
  const byLine = new Map(usual.map((row) => [row.line, row]));
  for (const row of rare.filter(({ line }) => !byLine.has(line))) {
    const [before, after] = [byLine.get(row.line - 1), byLine.get(row.line + 1)];
    const isInOrder =
      (before?.startSeconds ?? -1) < row.startSeconds && row.startSeconds < (after?.startSeconds ?? Infinity);
    if ((before || after) && isInOrder) byLine.set(row.line, row);
    else onWarning?.(`line ${row.line} was not taken for a chapter: ${quoted(lines[row.line - 1] as string)}`);
  }
  const rows = [...byLine.values()].sort((a, b) => a.startSeconds - b.startSeconds);
  if (rows.length === 0) throw invalid('there is no chapter.\nWrite one to a line: 0:00 Intro');
  return rows.map(({ startSeconds, time, title, line }, index) => {
    if (Number.isNaN(startSeconds)) throw invalid(`${quoted(time)} is not a time.\nWrite 2:03 or 1:02:03.`, line);
    const before = rows[index - 1];
    if (before?.startSeconds !== startSeconds) return { startSeconds, title };
    throw invalid(`line ${before.line} has the same time.\nChange or delete one.`, line);
  });
}

/** The list for a description. YouTube takes one only if it starts at 0:00, so `Start` stands for what precedes the first. */
export function formatChapters(chapters: readonly ListedChapter[]): string {
  const opening = (chapters[0]?.startSeconds ?? 0) >= 1 ? [{ startSeconds: 0, title: 'Start' }] : [];
  const lines = [...opening, ...chapters].map(({ startSeconds, title }, index) => {
    return `${formatTime(Math.floor(startSeconds))} ${title.replace(/\s+/g, ' ').trim() || `Chapter ${index + 1}`}\n`;
  });
  return lines.join('');
}
