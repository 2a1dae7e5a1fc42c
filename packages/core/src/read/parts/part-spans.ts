import type { AudioStreamInfo, VideoStreamInfo } from '@hushcut/ffmpeg';
import {
  type EdgePacket,
  isConstantRate,
  isLossless,
  type SourceProbe,
  type TrackEdges,
  usualFrameRate,
} from '@hushcut/ffmpeg/internal';
import type { PictureSpan, SoundSpan } from '../../job/parts.js';

/** Two timestamps that containers have rounded to the millisecond may be this far apart. */
export const ROUNDING_SECONDS = 0.002;
const CHECKED_FRAMES = 12;
const MAX_EARLY_SECONDS = 0.5;
const USUAL_OPUS_PRIMING_SAMPLES = 312;
/** Codecs whose packets all last alike, a multiple of this, and whose decoders settle within a few of them. */
const STEP_SAMPLES: ReadonlyMap<string | undefined, number> = new Map(
  Object.entries({ aac: 1024, mp2: 1152, mp3: 576, ac3: 256, eac3: 256, opus: 120 }),
);

/** The nearest whole number of steps, if only rounding sets `seconds` off it. */
export function onGrid(seconds: number, stepSeconds: number): number {
  const nearest = Math.round(seconds / stepSeconds) * stepSeconds;
  return Math.abs(nearest - seconds) <= Math.min(ROUNDING_SECONDS, stepSeconds / 4) ? nearest : seconds;
}

/** Before version 5, ffmpeg made room at the start of Matroska only once it met the sound, after the first packets. */
function earlyFrames(openingSeconds: readonly number[], frameSeconds: number): PictureSpan['early'] {
  const [first = 0] = openingSeconds;
  const offGrid = (seconds: number): number => seconds - Math.round(seconds / frameSeconds) * frameSeconds;
  const count = openingSeconds.findIndex((seconds) => Math.abs(offGrid(seconds - first)) > ROUNDING_SECONDS);
  if (count < 1 || count > CHECKED_FRAMES) return undefined;
  const statedSeconds = openingSeconds.slice(0, count);
  const phaseSeconds = offGrid((openingSeconds[count] as number) - first);
  for (let bySeconds = phaseSeconds; bySeconds < MAX_EARLY_SECONDS; bySeconds += frameSeconds) {
    const mended = openingSeconds.map((seconds, index) => seconds + (index < count ? bySeconds : 0));
    const shown = mended.sort((a, b) => a - b).slice(0, CHECKED_FRAMES);
    const isRegular = (seconds: number, index: number): boolean =>
      Math.abs(seconds - first - bySeconds - index * frameSeconds) <= ROUNDING_SECONDS;
    if (bySeconds > 0 && shown.every(isRegular)) return { statedSeconds, bySeconds };
  }
  return undefined;
}

export function pictureSpan(stream: VideoStreamInfo, edges: TrackEdges, { format }: SourceProbe): PictureSpan {
  const { opening, closing } = edges;
  const { num, den } = usualFrameRate(stream);
  const frameSeconds = den / num;
  const first = opening[0] as EdgePacket;
  const timesOf = (packets: readonly EdgePacket[]): number[] => packets.map(({ seconds }) => seconds);
  const ownTimes = timesOf(opening).map((seconds) => seconds - (format.startSeconds ?? 0));
  const early = format.name.includes('matroska') ? earlyFrames(ownTimes, frameSeconds) : undefined;
  const start = first.isHidden
    ? Math.max(first.seconds, stream.startSeconds ?? 0)
    : first.seconds + (early?.bySeconds ?? 0);
  const startSeconds = start - (format.startSeconds ?? 0);
  const place = (seconds: number): number => startSeconds + onGrid(seconds - start, frameSeconds);
  return {
    startSeconds,
    leadingSeconds: first.isHidden || early ? startSeconds : place(Math.min(...timesOf(opening))),
    lastSeconds: place(Math.max(...timesOf(closing))),
    frameSeconds,
    isConstantRate: isConstantRate(stream),
    hasLeadIn: first.isHidden,
    early,
  };
}

function usualPacketSeconds(track: AudioStreamInfo, { opening }: TrackEdges): number {
  if (isLossless(track)) return 0;
  const lengths = opening.map(({ lengthSeconds }) => lengthSeconds).sort((a, b) => a - b);
  const statedSeconds = lengths[lengths.length >> 1] ?? 0;
  const stepSamples = STEP_SAMPLES.get(track.codec);
  const stepSeconds = (stepSamples ?? 0) / (track.sampleRate ?? 1);
  return stepSamples ? Math.round(statedSeconds / stepSeconds) * stepSeconds : statedSeconds;
}

export function soundSpan(
  track: AudioStreamInfo,
  edges: TrackEdges,
  { format }: SourceProbe,
  hasPicture: boolean,
): SoundSpan {
  const { codec = '', sampleRate = 1, timeBase } = track;
  const packetSeconds = usualPacketSeconds(track, edges);
  const isBridged = STEP_SAMPLES.has(codec) && packetSeconds > 0;
  const tickSeconds = timeBase ? timeBase.num / timeBase.den : 0;
  const first = edges.opening[0] as EdgePacket;
  // Older versions leave it to the decoder to find Opus's priming in its header.
  const headerSkip = codec === 'opus' ? track.initialPaddingSamples || USUAL_OPUS_PRIMING_SAMPLES : 0;
  const start = first.seconds + (first.skipSamples || headerSkip) / sampleRate;

  const isPlayed = ({ paddingSamples }: EdgePacket): boolean =>
    !isBridged || paddingSamples / sampleRate < packetSeconds - 0.5 / sampleRate;
  const last = edges.closing.findLast(isPlayed) ?? first;
  // Some containers take the padding off the packet's length as well.
  const hasPadding = isBridged && last.paddingSamples > 0;
  let end = last.seconds + (hasPadding ? packetSeconds - last.paddingSamples / sampleRate : last.lengthSeconds);
  const editEnd = (track.startSeconds ?? 0) + (track.durationSeconds ?? Infinity);
  const isEdited = editEnd > last.seconds && editEnd < end - ROUNDING_SECONDS;
  // Where sound starts late, ffmpeg takes that delay off the length of its last packet, or calls it padding.
  const isMp4 = format.name.includes('mp4');
  const isDelayed =
    isMp4 && first.seconds > 0 && editEnd > end && editEnd < last.seconds + first.lengthSeconds + ROUNDING_SECONDS;
  if ((isMp4 && isEdited) || isDelayed) end = editEnd;

  // An edit list that starts the sound with a picture states its length in milliseconds.
  const editSeconds = isMp4 && hasPicture ? 0.00105 : 0;
  const isShort = end - last.seconds < packetSeconds - Math.max(0.99 * tickSeconds, 0.5 / sampleRate, editSeconds);
  const isPadded = !isDelayed && edges.closing.some(({ paddingSamples }) => paddingSamples > 0);
  const isTrimmed = isBridged && (isShort || isPadded);
  if (isBridged && !isTrimmed) end = first.seconds + onGrid(end - first.seconds, packetSeconds);
  const zero = format.startSeconds ?? 0;
  return {
    packetsSeconds: first.seconds - zero,
    startSeconds: start - zero,
    endSeconds: end - zero,
    packetSeconds,
    isTrimmed,
    canContinue: isBridged || isLossless(track),
  };
}
