import type { AudioStreamInfo, StreamInfo } from '@hushcut/ffmpeg';
import {
  decodingArgs,
  inputFd,
  isTransparent,
  keepSizeFilters,
  LOG_ARGS,
  logDepthFilters,
  logSoundFilters,
  pcmDepth,
  streamOptions,
  threadLimit,
} from '@hushcut/ffmpeg/internal';
import { layoutName } from '../job/channels.js';
import { placeIn, type Recording, type SoundTrack } from '../job/tracks.js';
import { READER_ORIGIN_SECONDS, type ReadingPlan, sentVideo } from './packet-source.js';

/** Their time is a count of frames (in MPEG-TS, between timestamps), which ffmpeg goes on taking at the first rate. */
const COUNTING_FORMAT = /^(aac|loas|ogg|mpegts)$/;

/** Filters that keep the clock of a bare sound file true where its format changes, as in files that were joined. */
function clockFilters({ sampleRate }: SoundTrack, { probe, dialect, tracks }: Recording): readonly string[] {
  if (probe.format.name === 'mp3') return dialect.mp3ClockFilters;
  if (!COUNTING_FORMAT.test(probe.format.name) || tracks.video.length + tracks.audio.length > 1) return [];
  // Each change starts a new filter graph. In all but the first, a frame gets no time, and so follows the one before.
  return [`asetpts='if(eq(SR,${sampleRate})*lt(STARTT,0.25),PTS,NAN)'`];
}

/** Filters that give all of a track the format that it is described in, or else log any other. */
function steadyFilters(track: SoundTrack): string[] {
  if (!track.isVarying) return logSoundFilters(track);
  // ffmpeg's own way from mono to stereo takes 3 dB.
  const spread = track.channels === 2 ? ['pan=stereo|FL=FL+FC|FR=FR+FC'] : [];
  const layout = layoutName(track.channelLayout) ?? `${track.channels}c`;
  return [...spread, `aformat=sample_rates=${track.sampleRate}:channel_layouts=${layout}`];
}

function pcmOptions(track: SoundTrack, recording: Recording, plan: ReadingPlan): Record<string, string> {
  const isCopied = plan.copiedAudio?.some((copied) => copied.track === track);
  // Long packets blur any gap in the timestamps. But a gap shows in the copied packets, and ends the pass.
  const isGathered = isCopied && plan.canEncodeAudio;
  const filters = [
    ...clockFilters(track, recording),
    ...steadyFilters(track),
    ...(track.remix?.filters ?? []),
    ...(isGathered ? [`asetnsamples=n=${Math.ceil((track.sampleRate ?? 48_000) / 2)}:p=0`] : []),
  ];
  // PCM that is only measured, or stands by for copied packets, takes 16 bits.
  return { c: `pcm_${plan.isOnlyMeasured || isCopied ? 's16' : pcmDepth(track)}le`, filter: filters.join(',') };
}

const maps = (streams: readonly { index: number }[]): string[] =>
  streams.flatMap(({ index }) => ['-map', `0:${index}`]);

/** An output that throws the other tracks away: in MPEG-TS, time zero is the start of the earliest stream that is read. */
export function clockArgs({ probe, tracks }: Recording, read: readonly StreamInfo[]): string[] {
  const unread = [...tracks.video, ...tracks.audio].filter((stream) => placeIn(read, stream) < 0);
  if (unread.length === 0 || !/mpeg|ogg|hls/.test(probe.format.name)) return [];
  return [...maps(unread), '-c', 'copy', '-f', 'null', 'pipe:1'];
}

/**
 * One NUT stream on stdout: the video tracks, as they are or raw, then the audio tracks as PCM, then the copied ones.
 * The packets of `listed` are also listed as they are, each track's on its own descriptor.
 */
export function readerArgs(recording: Recording, plan: ReadingPlan, listed: readonly AudioStreamInfo[]): string[] {
  const { audio, copiedAudio = [], alsoCoded = [] } = plan;
  const video = sentVideo(plan);
  const decodesVideo = plan.videoForm === 'decoded';
  const copied = [...copiedAudio.map(({ track }) => track), ...alsoCoded];
  const { source, probe, dialect } = recording;
  const videoArgs = video.flatMap((track, index) => {
    // NUT knows no tag of its own for DNxHD, and MXF gives none.
    const tag = track.codec === 'dnxhd' && !track.codecTag ? 'AVdn' : undefined;
    if (!decodesVideo) return streamOptions(`v:${index}`, { c: 'copy', tag });
    const { timeBase, isVarying, pixelFormat } = track;
    const filters = [
      ...logDepthFilters(track),
      ...keepSizeFilters(track),
      ...(isVarying ? [`format=${pixelFormat}`] : []),
      ...(track.filters ?? []),
    ];
    // The default time base is one frame, which would round a variable rate.
    const den = timeBase ? timeBase.den * Math.ceil(1000 / timeBase.den) : 90_000;
    const coding = plan.frameCoding ?? { c: 'rawvideo' };
    return streamOptions(`v:${index}`, { ...coding, enc_time_base: `1:${den}`, filter: filters.join(',') });
  });
  return [
    // The last packet of a truncated MP4 is incomplete. Elsewhere, packets that are marked corrupt may well be whole.
    ...(probe.format.name.includes('mp4') ? ['-fflags', '+discardcorrupt'] : []),
    ...(decodesVideo ? decodingArgs(recording.hwaccel, threadLimit(recording)) : []),
    // ffmpeg's own decoders of VP8 and VP9 leave out the transparency.
    ...video.flatMap((track) => {
      const decoder = track.codec === 'vp8' ? 'libvpx' : 'libvpx-vp9';
      const isWanted = decodesVideo && isTransparent(track, probe) && dialect.encoders.has(decoder);
      return isWanted ? [`-c:${track.index}`, decoder] : [];
    }),
    ...[...LOG_ARGS, '-noautorotate', ...source.args, ...maps([...video, ...audio, ...copied]), ...videoArgs],
    // Refused packets are judged by what they cost, not by their number.
    ...['-max_error_rate', '1'],
    ...(decodesVideo ? dialect.frameTiming('passthrough') : []),
    ...audio.flatMap((track, index) => streamOptions(`a:${index}`, pcmOptions(track, recording, plan))),
    ...copied.flatMap((_, index) => streamOptions(`a:${audio.length + index}`, { c: 'copy' })),
    ...['-map_metadata', '-1', '-map_chapters', '-1', '-output_ts_offset', `${READER_ORIGIN_SECONDS}`],
    // How far apart picture and sound may be stored. ffmpeg holds this much video while a track has a hole.
    ...['-max_interleave_delta', decodesVideo ? '10000000' : '30000000', '-max_muxing_queue_size', '65536'],
    // A live input's packets must not wait in a buffer. A file's may, for fewer and larger writes.
    ...(source.kind === 'file' ? ['-flush_packets', '0'] : []),
    ...['-write_index', '0', '-f', 'nut', 'pipe:1'],
    ...clockArgs(recording, [...video, ...audio]),
    ...listed.flatMap((track, index) => [...maps([track]), '-c', 'copy', '-f', 'framecrc', `pipe:${inputFd(index)}`]),
  ];
}
