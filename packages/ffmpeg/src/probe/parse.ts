import { type Fields, withoutUndefined } from './fields.js';
import type { MediaInfo, StreamInfo, Tags, VideoStreamInfo } from './types.js';

const tagsOf = (fields: Fields): Tags => Object.fromEntries(fields.object('tags').entries());

function orientationOf(stream: Fields): Pick<VideoStreamInfo, 'rotationDegrees' | 'mirrored'> {
  const matrix = stream
    .list('side_data_list')
    .map((data) => data.text('displaymatrix'))
    .find(Boolean);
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
  return {
    hasDolbyVision: true,
    dolbyVision: {
      profile: record.number('dv_profile') ?? 0,
      level: record.number('dv_level') ?? 0,
      hasEnhancementLayer: record.number('el_present_flag') === 1,
      compatibilityId: record.number('dv_bl_signal_compatibility_id') ?? 0,
      isCompressed: (record.text('dv_md_compression') ?? 'none') !== 'none',
    },
  };
}

function levelOf(stream: Fields): number | undefined {
  // AV1 counts its levels from zero.
  return stream.text('codec_name') === 'av1' && stream.number('level') === 0 ? 0 : stream.positive('level');
}

function parseStream(stream: Fields): StreamInfo {
  const flags = stream.object('disposition').entries();
  const base = {
    index: stream.number('index') ?? 0,
    id: stream.integer('id'),
    codec: stream.text('codec_name'),
    codecLongName: stream.text('codec_long_name'),
    codecTag: stream.positive('codec_tag') === undefined ? undefined : stream.text('codec_tag_string'),
    profile: stream.text('profile'),
    timeBase: stream.ratio('time_base'),
    startTicks: stream.integer('start_pts'),
    startSeconds: stream.number('start_time'),
    durationTicks: stream.integer('duration_ts'),
    durationSeconds: stream.number('duration'),
    bitRate: stream.positive('bit_rate'),
    maxBitRate: stream.positive('max_bit_rate'),
    frameCount: stream.positive('nb_frames'),
    bitsPerRawSample: stream.positive('bits_per_raw_sample'),
    extradataBytes: stream.positive('extradata_size'),
    disposition: Object.fromEntries(
      flags.map(([name, value]) => [name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase()), value === '1']),
    ),
    tags: tagsOf(stream),
  };
  const type = stream.text('codec_type');
  if (type === 'video') {
    return {
      type,
      ...base,
      width: stream.positive('width'),
      height: stream.positive('height'),
      codedWidth: stream.positive('coded_width'),
      codedHeight: stream.positive('coded_height'),
      sampleAspect: stream.ratio('sample_aspect_ratio'),
      displayAspect: stream.ratio('display_aspect_ratio'),
      pixelFormat: stream.text('pix_fmt'),
      level: levelOf(stream),
      colorRange: stream.text('color_range'),
      colorSpace: stream.text('color_space'),
      colorTransfer: stream.text('color_transfer'),
      colorPrimaries: stream.text('color_primaries'),
      chromaLocation: stream.text('chroma_location'),
      fieldOrder: stream.text('field_order'),
      reorderDepth: stream.number('has_b_frames'),
      referenceFrames: stream.positive('refs'),
      hasClosedCaptions: stream.flag('closed_captions'),
      hasFilmGrain: stream.flag('film_grain'),
      ...dolbyVisionOf(stream),
      isAvc: stream.flag('is_avc'),
      nalLengthBytes: stream.positive('nal_length_size'),
      frameRate: stream.ratio('r_frame_rate'),
      averageFrameRate: stream.ratio('avg_frame_rate'),
      ...orientationOf(stream),
    };
  }
  if (type === 'audio') {
    return {
      type,
      ...base,
      sampleRate: stream.positive('sample_rate'),
      channels: stream.positive('channels'),
      channelLayout: stream.text('channel_layout'),
      sampleFormat: stream.text('sample_fmt'),
      bitsPerSample: stream.positive('bits_per_sample'),
      initialPaddingSamples: stream.integer('initial_padding'),
    };
  }
  if (type === 'subtitle') return { type, ...base, width: stream.positive('width'), height: stream.positive('height') };
  if (type === 'attachment') return { type, ...base, fileName: base.tags.filename, mimeType: base.tags.mimetype };
  return { type: 'data', ...base };
}

export function parseMediaInfo(report: Fields): MediaInfo {
  const format = report.object('format');
  return {
    format: withoutUndefined({
      name: format.text('format_name') ?? '',
      longName: format.text('format_long_name'),
      startSeconds: format.number('start_time'),
      durationSeconds: format.positive('duration'),
      sizeBytes: format.positive('size'),
      bitRate: format.positive('bit_rate'),
      programCount: format.integer('nb_programs'),
      probeScore: format.integer('probe_score'),
      tags: tagsOf(format),
    }),
    streams: report.list('streams').map((stream) => withoutUndefined(parseStream(stream))),
    chapters: report.list('chapters').map((chapter) =>
      withoutUndefined({
        id: chapter.integer('id'),
        timeBase: chapter.ratio('time_base'),
        startTicks: chapter.integer('start'),
        endTicks: chapter.integer('end'),
        startSeconds: chapter.number('start_time') ?? 0,
        endSeconds: chapter.number('end_time') ?? 0,
        tags: tagsOf(chapter),
      }),
    ),
  };
}
