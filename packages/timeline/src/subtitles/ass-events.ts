import type { TimeMap } from '../time-map.js';
import { retimeCue, STAMP } from './cue-times.js';

const ONE_STAMP = new RegExp(STAMP);
// Whatever is no ASCII letter may be a space or a byte-order mark, in any encoding. A semicolon starts a comment.
const KIND = /^[^\w;!]*(\w+)[^\w:]*:/;

export const isDialogue = (line: string): boolean => /^dialogue$/i.test(KIND.exec(line)?.[1] ?? '');

interface TimedEvent {
  /** Up to the colon. */
  readonly head: string;
  readonly fields: readonly string[];
  /** Of the start and the end, among the fields. */
  readonly places: readonly number[];
  readonly start: string;
  readonly end: string;
}

/** For each line, its event, if it is one whose times can be read. A `Format:` line names the columns. */
export function readEvents(lines: readonly string[]): (TimedEvent | undefined)[] {
  let places = [1, 2];
  return lines.map((line) => {
    const head = KIND.exec(line)?.[0];
    if (!head) return undefined;
    const fields = line.slice(head.length).split(',');
    if (/format/i.test(head)) {
      const names = fields.map((name) => name.replace(/\W/g, '').toLowerCase());
      if (names.includes('start') && names.includes('end')) places = [names.indexOf('start'), names.indexOf('end')];
      return undefined;
    }
    const [start, end] = places.map((place) => ONE_STAMP.exec(fields[place]?.slice(0, 100) ?? '')?.[0]);
    return start && end ? { head, fields, places, start, end } : undefined;
  });
}

/** ASS and SSA, where a cue is one line. */
export function retimeAssEvents(lines: readonly string[], map: TimeMap): string[] {
  return readEvents(lines).map((event, index) => {
    const line = lines[index] as string;
    if (!event) return line;
    const times = retimeCue(event.start, event.end, map, 2);
    // Comments are never shown, and hold notes and templates whatever their times.
    if (!times) return /comment/i.test(event.head) ? line : '';
    const fields = event.fields.map((field, place) => {
      const time = times[event.places.indexOf(place)];
      return time ? field.replace(ONE_STAMP, time) : field;
    });
    return event.head + fields.join(',');
  });
}
