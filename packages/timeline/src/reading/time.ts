const SECONDS = /^((?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?) ?(s|sec|ms)?$/;
const CLOCK = /^\d+(?::[0-5]?\d){1,2}(?:\.\d+)?$/;

/** Seconds from `62.5`, `62,5`, `62.5s`, `500ms`, `1:02.5` or `1:02:03.5`. Undefined for anything else. */
export function parseTime(text: string): number | undefined {
  const plain = text.normalize('NFKC').trim().toLowerCase().replace(',', '.');
  const [, digits, unit] = SECONDS.exec(plain) ?? [];
  const seconds = CLOCK.test(plain)
    ? plain.split(':').reduce((total, part) => 60 * total + Number(part), 0)
    : Number(digits) / (unit === 'ms' ? 1000 : 1);
  return Number.isFinite(seconds) ? roundOff(seconds) : undefined;
}

/** `1:02` or `1:02:03`, with tenths if it has any. */
export function formatTime(seconds: number): string {
  if (seconds < 0) return `-${formatTime(-seconds)}`;
  const padded = (value: number): string => `${value < 10 ? '0' : ''}${value}`;
  const minutes = Math.floor(seconds / 60);
  const lead = minutes < 60 ? minutes : `${Math.floor(minutes / 60)}:${padded(minutes % 60)}`;
  return `${lead}:${padded(Math.round((seconds % 60) * 10) / 10)}`;
}

/** Drops what float arithmetic adds, so that 1:02.1 is the same number as 62.1. */
export function roundOff(seconds: number): number {
  return Number(seconds.toPrecision(15));
}
