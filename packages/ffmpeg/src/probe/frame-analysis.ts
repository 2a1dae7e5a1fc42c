import type { Source } from '../input/source.js';
import { locate } from '../process/locate.js';
import type { ProbeOptions } from './report.js';
import { runProbe } from './run.js';

/** Counted over all streams. Each is decoded, and from a live stream it is waited for. */
const PACKET_COUNTS = { file: 32, url: 32, buffer: 32, stream: 6 };

const optionByPath = new Map<string, string>();

/**
 * Arguments for the fields that only decoding shows: `refs`, `closed_captions` and `film_grain`. A newer ffprobe omits
 * them unless asked. An older one has no such option, and prints its decoder's defaults unless made to decode.
 */
export async function frameAnalysisArgs(source: Source, { signal, timeoutSeconds }: ProbeOptions): Promise<string[]> {
  const { path } = locate('ffprobe');
  let option = optionByPath.get(path) ?? '-count_frames';
  if (!optionByPath.has(path)) {
    const options = { signal, timeoutSeconds, role: 'listing its options' };
    await runProbe({ ...source, args: [], stream: undefined }, ['-hide_banner', '-h', 'long'], options, (line) => {
      if (/^-analyze_frames\b/.test(line)) option = '-analyze_frames';
    });
    optionByPath.set(path, option);
  }
  return [option, '-read_intervals', `%+#${PACKET_COUNTS[source.kind]}`];
}
