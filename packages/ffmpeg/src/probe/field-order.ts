import type { Source } from '../input/source.js';
import { type ProbeOptions, readReport } from './report.js';
import type { StreamInfo } from './types.js';

/** Codecs that can mark a frame as interlaced. */
const MAY_HAVE_FIELDS = /^(dvvideo|mpeg[24]|h264|vc1|mjpeg|prores|dnxhd|ffv1|huffyuv|utvideo|hqx?|cfhd|speedhq)/;

/** Fills in the field order where only the frames tell it, as in DV, by decoding the first. */
export async function withFieldOrder(stream: StreamInfo, source: Source, options: ProbeOptions): Promise<StreamInfo> {
  if (stream.type !== 'video' || stream.fieldOrder || stream.disposition.attachedPic) return stream;
  if (!MAY_HAVE_FIELDS.test(stream.codec ?? '')) return stream;
  const firstFrames = ['-select_streams', `${stream.index}`, '-read_intervals', '%+#2'];
  const entries = ['-show_entries', 'frame=interlaced_frame,top_field_first'];
  const { report } = await readReport(source, options, [...firstFrames, ...entries]);
  const [frame] = report.list('frames');
  if (!frame?.flag('interlaced_frame')) return stream;
  return { ...stream, fieldOrder: frame.flag('top_field_first') ? 'tt' : 'bb' };
}
