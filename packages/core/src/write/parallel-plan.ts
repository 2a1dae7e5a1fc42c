import { type Dialect, isQuickTimeKind, passedValue } from '@hushcut/ffmpeg/internal';
import { frameSamples, MUXERS } from '../job/audio-copy.js';
import type { SoundTrack } from '../job/tracks.js';
import type { WriterPlan } from './args.js';
import type { SoundRates } from './audio-bit-rates.js';
import { audioEncoderArgs, audioEncoderOf, PRIMING_SAMPLES } from './audio-encoder.js';
import type { ParallelTrack } from './parallel-encoder.js';

/** An encoder is worth its start for this much sound. */
const SECONDS_PER_ENCODER = 30;
/** Node cannot feed more. */
const MAX_ENCODERS = 6;
/** For a track. With more, a job only waits longer for Node and for its seams. */
const MAX_BESIDE_VIDEO = 2;
/** Both encoders take these as they are, so frames in and frames out lie on one grid. */
const SAMPLE_RATES = [32_000, 44_100, 48_000];
/** Any other option may change the frames' length or number, or carry state over a join. */
const HONOURED_FLAG = /^-([bqc]:a|ab|aq|acodec)$/;

/** How many encoders a pass can put to use on this much sound. Video's seams need half of the cores. */
export const soundEncoderCount = (cores: number, seconds: number, hasVideo: boolean): number =>
  Math.min(hasVideo ? cores / 2 : cores, MAX_ENCODERS, seconds / SECONDS_PER_ENCODER);

/** The tracks that several encoders are to take. */
export function planParallelTracks(plan: WriterPlan, dialect: Dialect, rates: SoundRates): ParallelTrack[] {
  const { video, audio, container, encoderArgs, soundEncoders = 1 } = plan;
  const { passedForAudio, audioFilter, videoOptions } = encoderArgs;
  // Beside a video encoder, the sound's is not what a job waits for. Without video, its options reach the sound.
  const isSlowest = video.length > 0 ? plan.copiesVideo : videoOptions.size === 0;
  const isHonoured = !audioFilter && passedForAudio.every((word, at) => at % 2 === 1 || HONOURED_FLAG.test(word));
  const encoderCount = Math.floor(
    Math.min(soundEncoders / audio.length, video.length > 0 ? MAX_BESIDE_VIDEO : Infinity),
  );
  const keepsGapless = dialect.keepsGapless(container.format) && !passedValue(encoderArgs, 'f');
  if (!isSlowest || !isHonoured || !keepsGapless || encoderCount < 2) return [];
  return audio.flatMap((track: SoundTrack, index) => {
    const { channels = 0, sampleRate = 0 } = track;
    const encoder = audioEncoderOf(track, plan);
    const codec = encoder === 'aac' ? 'aac' : 'mp3';
    const isJoinable =
      /^(aac|libmp3lame)$/.test(encoder) && dialect.encoders.has(encoder) && MUXERS[codec].test(container.format);
    const isPlain = channels <= 2 && SAMPLE_RATES.includes(sampleRate) && !track.remix;
    if (!isJoinable || !isPlain || plan.copiedAudio?.includes(track)) return [];
    return {
      streamIndex: video.length + index,
      codec,
      frameSamples: frameSamples({ ...track, codec }),
      primingSamples: PRIMING_SAMPLES.get(encoder) ?? 0,
      encoderCount,
      encoderArgs: [
        ...audioEncoderArgs(track, 0, container, encoderArgs, dialect, rates.get(track.index)),
        ...passedForAudio,
      ],
      stampsEnd: isQuickTimeKind(container),
    };
  });
}
