import type { AudioStreamInfo } from '../probe/types.js';
import type { StreamOptions } from '../process/args.js';
import { type EncoderArgs, passedValue } from './encoder-args.js';

interface Shape {
  readonly channels: number;
  readonly sampleRate: number;
  /** A user's filter may change both of those. */
  readonly isFiltered: boolean;
}

/**
 * The bits that a codec needs for like quality, where AAC-LC needs 1. By the name of a codec or of its encoder. These
 * are rules of thumb, not measurements.
 */
const COSTS: readonly (readonly [RegExp, number])[] = [
  [/HE-AACv2/, 0.45],
  [/HE-AAC/, 0.6],
  [/amr|speex/, 0.6],
  [/opus/, 0.75],
  [/aac|vorbis/, 1],
  [/eac3/, 1.2],
  [/mp3|shine|wma/, 1.3],
  [/ac3/, 1.6],
  [/mp[12]|twolame/, 1.8],
  [/dts|pcm_/, 3],
];
/** For each channel, in AAC's terms: the range within which a change of codec stays. */
const MIN_CHANGED_RATE = 16_000;
const MAX_CHANGED_RATE = 128_000;

const MPEG2_KILOBITS = [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
const MP3_KILOBITS = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
const AC3_KILOBITS = [...MP3_KILOBITS, 384, 448, 512, 576, 640];
const MP2_MONO_KILOBITS = [32, 48, 56, 64, 80, 96, 112, 128, 160, 192];
const MP2_STEREO_KILOBITS = [64, 96, 112, 128, 160, 192, 224, 256, 320, 384];

/** What libvorbis takes for each channel, in kb/s, up to a sample rate: least for stereo, least otherwise, and most. */
const VORBIS_RANGES = [
  [8_999, 6, 8, 32],
  [14_999, 8, 12, 44],
  [18_999, 12, 16, 86],
  [25_999, 15, 16, 86],
  [39_999, 18, 30, 190],
  [50_000, 22.5, 32, 240],
] as const;
/** Its nominal kb/s for each channel of stereo, from quality 0 up. */
const VORBIS_QUALITIES = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 250];

/**
 * For each channel. ffmpeg's `fast` AAC coder takes under a third of the time of its default, and comes as close to the
 * source at 32 kb/s. At 24 it leaves two to four times as many holes in the spectrum.
 */
const MIN_FAST_CODER_RATE = 30_000;

const costOf = (name: string): number | undefined => COSTS.find(([pattern]) => pattern.test(name))?.[1];
const clamp = (value: number, least: number, most: number): number =>
  Math.round(Math.min(Math.max(value, least), most));

function nearestKilobits(kilobits: readonly number[], bitRate: number): number {
  return kilobits.reduce((best, next) =>
    Math.abs(1000 * next - bitRate) <= Math.abs(1000 * best - bitRate) ? next : best,
  );
}

function mp3Options(bitRate: number, { sampleRate }: Shape, encoder: string): StreamOptions {
  const legal = sampleRate < 32_000 ? MPEG2_KILOBITS.slice(0, sampleRate < 16_000 ? 8 : undefined) : MP3_KILOBITS;
  const constant = 1000 * nearestKilobits(legal, bitRate);
  const average = clamp(bitRate, 1000 * Math.min(...legal), 1000 * Math.max(...legal));
  const isConstant = encoder !== 'libmp3lame' || Math.abs(average / constant - 1) < 0.01;
  return isConstant ? { b: constant } : { b: average, abr: 1 };
}

function vorbisOptions(bitRate: number, { channels, sampleRate, isFiltered }: Shape): StreamOptions {
  const range = VORBIS_RANGES.find(([upToHertz]) => sampleRate <= upToHertz);
  // libvorbis fails on a rate outside its range, but takes any quality.
  if (!range || isFiltered) {
    return { q: VORBIS_QUALITIES.indexOf(nearestKilobits(VORBIS_QUALITIES, bitRate / channels)) };
  }
  const [, stereoLeast, least, most] = range;
  return { b: clamp(bitRate, 1000 * channels * (channels === 2 ? stereoLeast : least), 1000 * channels * most) };
}

/** The options nearest to `bitRate` that the encoder takes. */
function legalOptions(encoder: string, bitRate: number, shape: Shape): StreamOptions {
  const { channels, sampleRate, isFiltered } = shape;
  if (/aac/.test(encoder)) {
    const b = clamp(bitRate, 8000 * channels, 6 * Math.min(sampleRate, 96_000) * channels);
    return { b, aac_coder: encoder === 'aac' && b >= MIN_FAST_CODER_RATE * channels ? 'fast' : undefined };
  }
  if (/opus/.test(encoder)) return { b: clamp(bitRate, 6000 * channels, 256_000 * (isFiltered ? 1 : channels)) };
  if (/mp3|shine/.test(encoder)) return mp3Options(bitRate, shape, encoder);
  if (encoder === 'libvorbis') return vorbisOptions(bitRate, shape);
  if (/ac3/.test(encoder)) return { b: 1000 * nearestKilobits(AC3_KILOBITS, Math.max(bitRate, 32_000 * channels)) };
  if (/mp2|twolame/.test(encoder) && !isFiltered) {
    const mpeg1 = channels === 1 ? MP2_MONO_KILOBITS : MP2_STEREO_KILOBITS;
    return { b: 1000 * nearestKilobits(sampleRate < 32_000 ? MPEG2_KILOBITS.slice(3) : mpeg1, bitRate) };
  }
  return /wma/.test(encoder) ? { b: clamp(bitRate, 24_000 * channels, 160_000 * channels) } : {};
}

/** For lossless sound, and for sound whose rate is not known. */
function defaultOptions(encoder: string, shape: Shape): StreamOptions {
  if (encoder === 'libmp3lame') return { q: 2 };
  if (encoder === 'libvorbis') return { q: 5 };
  if (/opus/.test(encoder)) return legalOptions(encoder, shape.channels * 64_000, shape);
  if (encoder !== 'aac') return {};
  return { b: shape.channels * Math.min(96_000, 4 * shape.sampleRate), aac_coder: 'fast' };
}

/** Encoder options that give a track its source's bit rate or, in another codec, the rate of like quality. */
export function audioRateOptions(
  track: AudioStreamInfo,
  sourceBitRate: number | undefined,
  encoder: string,
  encoderArgs: EncoderArgs,
): StreamOptions {
  const { codec = '', profile = '', channels = 2, sampleRate = 48_000 } = track;
  const asked = (name: string): number => Number(passedValue(encoderArgs, name)?.replace(/k$/i, 'e3'));
  const shape = {
    channels: Math.min(asked('ac') || channels, /mp[23]|shine|twolame|wma/.test(encoder) ? 2 : Infinity),
    sampleRate: asked('ar') || sampleRate,
    isFiltered:
      /pan|resample|format|channel|setrate|surround/.test(encoderArgs.audioFilter ?? '') ||
      ['channel_layout', 'ch_layout'].some((name) => encoderArgs.audioOptions.has(name)),
  };
  const cost = costOf(encoder);
  if (!sourceBitRate || !cost) return defaultOptions(encoder, shape);

  // Channels share much, so twice as many need less than twice the bits. So it is with the upper octave.
  const share = (shape.channels / channels) ** 0.75 * Math.min(1, shape.sampleRate / sampleRate) ** 0.5;
  const sourceCost = costOf(`${codec} ${profile}`) ?? 1.3;
  if (sourceCost === cost) return legalOptions(encoder, share * sourceBitRate, shape);
  const most = Math.min(MAX_CHANGED_RATE, 4 * shape.sampleRate);
  const asAac = clamp((share * sourceBitRate) / sourceCost, shape.channels * MIN_CHANGED_RATE, shape.channels * most);
  return legalOptions(encoder, cost * asAac, shape);
}
