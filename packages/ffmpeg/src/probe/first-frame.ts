import type { Source } from '../input/source.js';
import { locate } from '../process/locate.js';
import { Fields } from './fields.js';
import { sideDataOf } from './parse.js';
import { type ProbeOptions, readReport } from './report.js';
import { runProbe } from './run.js';
import type { StreamInfo, Tags, VideoStreamInfo } from './types.js';

/** Codecs that can mark a frame as interlaced. */
const MAY_HAVE_FIELDS = /^(dvvideo|mpeg[24]|h264|vc1|mjpeg|prores|dnxhd|ffv1|huffyuv|utvideo|hqx?|cfhd|speedhq)/;
/** Counted over all streams. Each is decoded, and from a live stream it is waited for. */
const PACKET_COUNTS = { file: 32, url: 32, buffer: 32, stream: 6 };

const optionByPath = new Map<string, string>();

async function firstFrame({ index }: StreamInfo, source: Source, options: ProbeOptions): Promise<Fields> {
  const args = ['-select_streams', `${index}`, '-read_intervals', '%+#2', '-show_frames'];
  return (await readReport(source, options, args)).report.list('frames')[0] ?? new Fields({});
}

/** What the first frame carries beside its picture, such as captions and HDR's light levels. */
export async function frameSideData(stream: VideoStreamInfo, source: Source, options: ProbeOptions): Promise<Tags[]> {
  return sideDataOf(await firstFrame(stream, source, options));
}

/** Fills in the field order where only the frames tell it, as in DV, by decoding the first. */
export async function withFieldOrder(stream: StreamInfo, source: Source, options: ProbeOptions): Promise<StreamInfo> {
  if (stream.type !== 'video' || stream.fieldOrder || stream.disposition.attachedPic) return stream;
  if (!MAY_HAVE_FIELDS.test(stream.codec ?? '')) return stream;
  const frame = await firstFrame(stream, source, options);
  if (!frame.flag('interlaced_frame')) return stream;
  return { ...stream, fieldOrder: frame.flag('top_field_first') ? 'tt' : 'bb' };
}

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
