import type { CutList } from '../cut-list.js';

const toMicrosecond = (seconds: number): number => Number(seconds.toFixed(6));

export function writeCsv({ keep }: CutList): string {
  const columns = keep.some(({ speed = 1 }) => speed !== 1) ? 3 : 2;
  const rows = keep.map(({ start, end, speed = 1 }) => [toMicrosecond(start), toMicrosecond(end), speed]);
  return [['start', 'end', 'speed'], ...rows].map((row) => `${row.slice(0, columns).join(',')}\n`).join('');
}

export function writeAudacityLabels({ keep }: CutList): string {
  const label = (speed: number): string => (speed === 1 ? 'keep' : `speed ${speed}`);
  return keep.map(({ start, end, speed = 1 }) => `${start.toFixed(6)}\t${end.toFixed(6)}\t${label(speed)}\n`).join('');
}
