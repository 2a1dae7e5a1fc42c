import type { TimeMap } from '../time-map.js';
import { retimeCue, STAMP } from './cue-times.js';

const ONE_STAMP = new RegExp(STAMP);

/** ASS and SSA, where a cue is one line whose columns a `Format:` line names. */
export function retimeAssEvents(lines: readonly string[], map: TimeMap): string[] {
  let isInEvents = false;
  let columns = ['layer', 'start', 'end'];
  return lines.map((line) => {
    if (/^\s*\[/.test(line)) isInEvents = /^\s*\[events]/i.test(line);
    const kind = /^\s*\w+:/.exec(line)?.[0];
    if (!isInEvents || !kind) return line;
    const fields = line.slice(kind.length).split(',');
    if (/format/i.test(kind)) {
      columns = fields.map((name) => name.trim().toLowerCase());
      return line;
    }
    const places = [columns.indexOf('start'), columns.indexOf('end')];
    const [start, end] = places.map((place) => ONE_STAMP.exec(fields[place] ?? '')?.[0]);
    if (!start || !end) return line;
    const times = retimeCue(start, end, map, 2);
    // Comments are never shown, and hold notes and templates whatever their times.
    if (!times) return /comment/i.test(kind) ? line : '';
    for (const [index, place] of places.entries()) {
      fields[place] = (fields[place] as string).replace(ONE_STAMP, times[index] as string);
    }
    return kind + fields.join(',');
  });
}
