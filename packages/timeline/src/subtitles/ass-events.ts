import type { TimeMap } from '../time-map.js';
import { numberedLines, type RetimedText, retimeCue, STAMP, unreadableTimes } from './cue-times.js';

const ONE_STAMP = new RegExp(STAMP);
// Whatever is no ASCII letter may be a space or a byte-order mark, in any encoding. A semicolon starts a comment.
const KIND = /^[^\w;!]*(\w+)[^\w:]*:/;

/** ASS and SSA, where a cue is one line. A `Format:` line names the columns. */
export function retimeAssEvents(text: string, map: TimeMap, isStrict: boolean): RetimedText {
  const result = { text: '', cueCount: 0, keptCueCount: 0 };
  let places = [1, 2];
  for (const [line, number] of numberedLines(text)) {
    const [head = '', kind = ''] = KIND.exec(line) ?? [];
    const fields = line.slice(head.length).split(',');
    const names = /format/i.test(kind) ? fields.map((name) => name.replace(/\W/g, '').toLowerCase()) : [];
    if (names.includes('start') && names.includes('end')) places = [names.indexOf('start'), names.indexOf('end')];
    const isCue = /^dialogue$/i.test(kind);
    const [start, end] = places.map((place) => ONE_STAMP.exec(fields[place]?.slice(0, 100) ?? '')?.[0]);
    const isTimed = head && start && end;
    if (isStrict && isCue && !isTimed) throw unreadableTimes(line, '0:01:02.50,0:01:04.00', number);
    const times = isTimed ? retimeCue(start, end, map, 2) : [];
    if (isCue) result.cueCount++;
    // Comments are never shown, and hold notes and templates whatever their times.
    if (!times && !/comment/i.test(kind)) continue;
    if (isCue) result.keptCueCount++;
    const moved = fields.map((field, place) => field.replace(ONE_STAMP, times?.[places.indexOf(place)] ?? '$&'));
    result.text += head + moved.join(',');
  }
  return result;
}
