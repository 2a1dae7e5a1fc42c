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

/** Drops what float arithmetic adds, so that 1:02.1 is the same number as 62.1. */
export function roundOff(seconds: number): number {
  return Number(seconds.toPrecision(15));
}
