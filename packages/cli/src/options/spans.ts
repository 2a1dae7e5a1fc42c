import type { TimeSpan } from '@hushcut/timeline';
import { refuse } from '../process/exit.js';

const DASH = /[-\u2010-\u2015\u2212]{1,2}>|[-\u2010-\u2015\u2212\u2192]/;

/** Reads `A-B`, `A-` and `-B`. It runs after parsing, so that `--help` does not wait for the library to load. */
export async function readSpans(flag: string, texts: readonly string[]): Promise<TimeSpan[]> {
  const { parseTime } = await import('@hushcut/timeline');
  return texts.map((text) => {
    const [from, to, ...extra] = text.split(DASH).map((part) => part.trim());
    const start = from ? parseTime(from) : 0;
    const end = to && to !== 'end' ? parseTime(to) : Number.POSITIVE_INFINITY;
    if (start === undefined || end === undefined || to === undefined || extra.length > 0 || !(from || to)) {
      const hint = flag === '--cut' && /\.[a-z]{3,4}$/i.test(text) ? ' For a cut list, use --cuts.' : '';
      refuse(`${flag} '${text}' is not a span.\nWrite 10-25.5, 1:30-1:45 or 55:00-.${hint}`);
    }
    if (end <= start) {
      refuse(`${flag} '${text}' does not end after it starts.\nGive the start, then the end.`);
    }
    return { start, end };
  });
}
