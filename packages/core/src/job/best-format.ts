import type { AudioStreamInfo, VideoStreamInfo } from '@hushcut/ffmpeg';
import {
  isConstantRate,
  isLossless,
  pcmDepth,
  pixelDepth,
  type Source,
  type SourceProbe,
  usualFrameRate,
} from '@hushcut/ffmpeg/internal';

/** For each file, the tracks that change their format on the way, described in the best one. */
export type BestFormats = ReadonlyMap<Source, readonly (VideoStreamInfo | AudioStreamInfo)[]>;

/** Ends an attempt at a job, which is to start over with these formats. */
export class BetterFormats extends Error {
  constructor(readonly formats: BestFormats) {
    super('the input has a better format than it begins in');
  }
}

export function withBestFormats(
  probe: SourceProbe,
  tracks: readonly (VideoStreamInfo | AudioStreamInfo)[] = [],
): SourceProbe {
  const streams = probe.streams.map((stream) => {
    const better = tracks.find(({ index }) => index === stream.index);
    return better ? { ...better, isVarying: true } : stream;
  });
  const doubts = tracks.map(({ type }) => [`${type}Doubt`, 'its format changes on the way']);
  return { ...probe, streams, ...Object.fromEntries(doubts) };
}

/** The first of those that score highest. */
const best = <Track>(tracks: readonly Track[], score: (track: Track) => number): Track =>
  tracks.reduce((chosen, track) => (score(track) > score(chosen) ? track : chosen));

/** A picture that holds each of these. It is like the first in all else. */
export function bestPicture(pieces: readonly VideoStreamInfo[]): VideoStreamInfo {
  const first = pieces[0] as VideoStreamInfo;
  const { sampleAspect, displayAspect, ...largest } = best(pieces, ({ width = 0, height = 0 }) => width * height);
  // Only an even size can be padded.
  const step = pieces.every((piece) => piece.width === first.width && piece.height === first.height) ? 1 : 2;
  const [width, height] = [largest.width, largest.height].map((side = 0) => step * Math.ceil(side / step));
  const { frameRate, averageFrameRate } = best(pieces, (piece) => {
    const { num, den } = usualFrameRate(piece);
    // 30 frames a second are no better than 29.97, and a variable rate is kept as it is.
    return isConstantRate(piece) && isConstantRate(first) ? Math.round(num / den) : 0;
  });
  const picture = { ...first, width, height, sampleAspect, displayAspect, frameRate, averageFrameRate };
  const depths = pieces.map(({ pixelFormat }) => pixelDepth(pixelFormat));
  const deepest = best(depths, ({ bits }) => bits);
  const richest = best(depths, ({ chroma }) => chroma);
  const clearest = best(depths, ({ hasAlpha }) => Number(hasAlpha));
  if ([deepest, richest, clearest].every((depth) => depth === depths[0])) return picture;
  const pixelFormat = `yuv${clearest.hasAlpha ? 'a' : ''}${richest.chroma}p${deepest.bits > 8 ? `${deepest.bits}le` : ''}`;
  return { ...picture, pixelFormat, colorSpace: first.colorSpace === 'gbr' ? undefined : first.colorSpace };
}

/** Floats hold any integer sample that is heard, and what lies over full scale too. */
const DEPTHS = ['s16', 's24', 's32', 'f32', 'f64'];

/** Sound that holds each of these. It is the first itself unless another is better. */
export function bestSound(pieces: readonly AudioStreamInfo[]): AudioStreamInfo {
  const first = pieces[0] as AudioStreamInfo;
  const widest = best(pieces, ({ channels = 0 }) => channels);
  const fastest = best(pieces, ({ sampleRate = 0 }) => sampleRate);
  const depthOf = (track: AudioStreamInfo): number => (isLossless(track) ? DEPTHS.indexOf(pcmDepth(track)) : -1);
  // It gives the codec and the bit rate too.
  const deepest = best([widest === first ? fastest : widest, ...pieces], depthOf);
  if ([widest, fastest, deepest].every((track) => track === first)) return first;
  const { index, tags, disposition } = first;
  const { channels, channelLayout } = widest;
  return { ...deepest, index, tags, disposition, channels, channelLayout, sampleRate: fastest.sampleRate };
}
