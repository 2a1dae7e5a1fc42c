import { TIMECODE } from './timecodes.js';

const TIME = String.raw`${TIMECODE}|\d+(?::\d+){0,2}(?:[.,]\d+)?(?: ?(?:ms|sec|s)\b)?`;
const LINK = String.raw`(?:[-=\u2010-\u2015\u2212]{1,3}>?|[→⟶⇒➔~〜…]|\.{2,3}|to\b)`;
const RANGE = new RegExp(
  String.raw`^(?<before>\D{0,80}[\s:,;])?(?<start>${TIME})\s{0,9}${LINK}\s{0,9}(?:(?<end>${TIME}|end)(?=$|[\s,;|:])|$)(?<after>.*)`,
  'i',
);

/** Lines such as `0:01 - 0:05 intro` as labels with tabs, line for line. Undefined if that is not what the text holds. */
export function rangesAsLabels(text: string): string | undefined {
  const lines = text.split('\n').map((line) => line.trim());
  const ranges = lines.map((line) => (/^(#|\/\/)/.test(line) ? undefined : RANGE.exec(line)?.groups));
  const otherCount = lines.filter((line, index) => /^\d/.test(line) && !ranges[index]).length;
  if (ranges.filter(Boolean).length < Math.max(1, otherCount)) return undefined;
  const name = (part = ''): string => part.replace(/^[\s,;|:*•–—-]+/, '').replace(/[,;|:]?\s?$/, '');
  return ranges
    .map((range, index) => {
      if (range) return [range.start, range.end, name(range.after), name(range.before)].join('\t');
      // A line with a mistyped range is to be refused, not passed over as a title.
      return /^[^#/].*\d:\d/.test(lines[index] ?? '') ? `${lines[index]}\t0` : lines[index];
    })
    .join('\n');
}
