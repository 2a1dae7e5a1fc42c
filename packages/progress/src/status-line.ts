import type { FieldReader } from './report.js';
import type { ProgressUpdate } from './update.js';
import { parseClock, parseNumber } from './values.js';

// Anchored, as the log also quotes file names and tags. `-loglevel level` adds the prefix.
const STATUS_LINE = /^(?:\[info\] )?(?:frame= *\d+ .*)?L?size= *\S+ time=\S+ bitrate= *\S+/;
const PAIR = /(\w+)= *(\S+)/g;

/** Both units stand for 1,024 bytes. */
function parseSize(text: string): number | undefined {
  const [, kibibytes] = /^(\d{1,12})(?:kB|KiB)$/.exec(text) ?? [];
  return kibibytes === undefined ? undefined : Number(kibibytes) * 1024;
}

const FIELDS = new Map<string, FieldReader>([
  ['frame', ['frame', parseNumber]],
  ['fps', ['framesPerSecond', parseNumber]],
  ['size', ['totalSizeBytes', parseSize]],
  ['time', ['outTimeSeconds', parseClock]],
  ['bitrate', ['bitrateKbps', parseNumber]],
  ['dup', ['duplicatedFrames', parseNumber]],
  ['drop', ['droppedFrames', parseNumber]],
  ['speed', ['speed', parseNumber]],
]);

/** Reads one of the `frame= … time= …` lines that ffmpeg writes to stderr. Undefined for any other line. */
export function parseStatusLine(line: string): ProgressUpdate | undefined {
  if (!STATUS_LINE.test(line)) return undefined;
  const update: ProgressUpdate = { state: 'continue' };
  for (const [, markedKey = '', text = ''] of line.matchAll(PAIR)) {
    // The last line has an L before whichever key follows the first q.
    const key = markedKey.replace(/^L/, '');
    if (key !== markedKey) update.state = 'end';
    const [name, parse = parseNumber] = FIELDS.get(key) ?? [];
    const value = parse(text);
    if (value === undefined) continue;
    if (name) update[name] = value;
    else if (key === 'q') update.quantizers = [...(update.quantizers ?? []), value];
  }
  return update;
}
