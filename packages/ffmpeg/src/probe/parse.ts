import { type Fields, withoutUndefined } from './fields.js';
import type { MediaInfo, StreamInfo, Tags, VideoStreamInfo } from './types.js';
import { AUDIO_FIELDS, CHAPTER_FIELDS, FORMAT_FIELDS, SIZE_FIELDS, STREAM_FIELDS, VIDEO_FIELDS } from './types.js';

const tagsOf = (fields: Fields): Tags => Object.fromEntries(fields.object('tags').entries());

function orientationOf(stream: Fields): Pick<VideoStreamInfo, 'rotationDegrees' | 'mirrored'> {
  const matrix = sideDataOf(stream).find((data) => data.displaymatrix)?.displaymatrix;
  // Three rows, each behind an offset: "00000000:  0 65536 0".
  const [a, b, , c, d] = (matrix ?? '').replace(/\w+:/g, '').trim().split(/\s+/).map(Number);
  if (a === undefined || b === undefined || c === undefined || d === undefined) return {};
  const mirrored = a * d - b * c < 0;
  const radians = mirrored ? Math.atan2(-b, -a) : Math.atan2(b, a);
  return { rotationDegrees: (Math.round((radians * 180) / Math.PI) + 360) % 360, mirrored };
}

function dolbyVisionOf(stream: Fields): Pick<VideoStreamInfo, 'hasDolbyVision' | 'dolbyVision'> {
  const record = stream.list('side_data_list').find((data) => data.number('dv_profile') !== undefined);
  if (!record) return {};
  const dolbyVision = {
    profile: record.number('dv_profile') ?? 0,
    level: record.number('dv_level') ?? 0,
    hasEnhancementLayer: record.number('el_present_flag') === 1,
    compatibilityId: record.number('dv_bl_signal_compatibility_id') ?? 0,
    isCompressed: (record.text('dv_md_compression') ?? 'none') !== 'none',
  };
  return { hasDolbyVision: true, dolbyVision };
}

/** Of a stream or a frame. */
export const sideDataOf = (fields: Fields): Tags[] =>
  fields.list('side_data_list').map((data) => Object.fromEntries(data.entries()));

function parseStream(stream: Fields): StreamInfo {
  const flags = stream.object('disposition').entries();
  const base = {
    index: stream.number('index') ?? 0,
    ...stream.read(STREAM_FIELDS),
    codecTag: stream.positive('codec_tag') === undefined ? undefined : stream.text('codec_tag_string'),
    disposition: Object.fromEntries(
      flags.map(([name, value]) => [name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase()), value === '1']),
    ),
    tags: tagsOf(stream),
  };
  const type = stream.text('codec_type');
  if (type === 'video') {
    const sideData = stream.hasList('side_data_list') ? sideDataOf(stream) : undefined;
    // AV1 counts its levels from zero.
    const level = base.codec === 'av1' && stream.number('level') === 0 ? 0 : stream.positive('level');
    const derived = { level, sideData, ...dolbyVisionOf(stream), ...orientationOf(stream) };
    return { type, ...base, ...stream.read(VIDEO_FIELDS), ...derived };
  }
  if (type === 'audio') return { type, ...base, ...stream.read(AUDIO_FIELDS) };
  if (type === 'subtitle') return { type, ...base, ...stream.read(SIZE_FIELDS) };
  if (type === 'attachment') return { type, ...base, fileName: base.tags.filename, mimeType: base.tags.mimetype };
  return { type: 'data', ...base };
}

export function parseMediaInfo(report: Fields): MediaInfo {
  const format = report.object('format');
  return {
    format: { name: format.text('format_name') ?? '', ...format.read(FORMAT_FIELDS), tags: tagsOf(format) },
    streams: report.list('streams').map((stream) => withoutUndefined(parseStream(stream))),
    chapters: report.list('chapters').map((chapter) => ({
      ...chapter.read(CHAPTER_FIELDS),
      startSeconds: chapter.number('start_time') ?? 0,
      endSeconds: chapter.number('end_time') ?? 0,
      tags: tagsOf(chapter),
    })),
  };
}
