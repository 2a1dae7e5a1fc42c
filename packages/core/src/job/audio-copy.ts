import type { CopiedTrack } from '@hushcut/cut';
import { cutsWords } from '@hushcut/decide/internal';
import type { AudioStreamInfo, VideoStreamInfo } from '@hushcut/ffmpeg';
import { type Container, type EncoderArgs, isQuickTimeKind, type SourceProbe } from '@hushcut/ffmpeg/internal';
import { tellsBackground } from './detection-settings.js';
import type { RemoveOptions } from './options.js';
import { isRetimed } from './publishing.js';
import type { Task } from './task.js';

type Codec = CopiedTrack['codec'];

/** A track whose packets go to the output as they are. */
export interface CopiedAudio extends Omit<CopiedTrack, 'pcmStreamIndex'> {
  readonly track: AudioStreamInfo;
  /** Where the detector does not vouch for quiet pauses: how much the pass must check on each side of a join. */
  readonly checkedSeconds?: number;
}

export interface AudioCopy {
  readonly copied: readonly CopiedAudio[];
  /** Why the other tracks are encoded, or that there are none. */
  readonly reason: string;
}

interface Output {
  readonly video: readonly VideoStreamInfo[];
  readonly audio: readonly AudioStreamInfo[];
  readonly container: Container;
  readonly encoderArgs: EncoderArgs;
  /** Whether the input can be read again, and the output taken back. */
  readonly canStartOver: boolean;
}

type Wishes = Pick<RemoveOptions, 'reencode' | 'copyAudio' | 'transform' | 'loudnessLufs'> & { isCleaned?: boolean };

/** The muxers in whose files players expect each codec. */
export const MUXERS: Readonly<Record<Codec, RegExp>> = {
  mp3: /^(mp3|matroska)$/,
  aac: /^(ipod|mp4|mov|adts|matroska|mpegts|flv)$/,
  opus: /^(opus|ogg|matroska|webm)$/,
};
/** How long a decoder's output is wrong after a join. */
const SETTLING_SAMPLES: Readonly<Record<Codec, number>> = { mp3: 1024, aac: 1024, opus: 3840 };
/** Above this, what counts as a pause may hold speech, and a join without a fade would be heard. */
export const MAX_PAUSE_DB = -30;
/** Of a margin that must be checked, no more than this is used unless the codec needs it: the rest may hold a breath. */
const CHECKED_MARGIN_SECONDS = 0.1;
const NEVER_FOR_SOUND = /^(map_metadata|map_chapters|c|crf|preset|tune|pix_fmt)$/;
/** Containers round timestamps to the millisecond. */
const ROUNDING_SECONDS = 0.0011;
const OPUS_STEP_SECONDS = 0.0025;

/** The plan that encodes every track. */
export const encodedAudio = (reason: string): AudioCopy => ({ copied: [], reason });

/** Whether the pass must check that each join is quiet. */
const checksJoins = ({ settings, tracks }: Task): boolean => settings.isVoice || tellsBackground(settings, tracks);

function whyNoTrack(task: Task, output: Output, wishes: Wishes): string | undefined {
  const { settings, edits, probe } = task;
  const { video, encoderArgs, canStartOver } = output;
  if (wishes.reencode) return 're-encoding was asked for';
  if (video.length > 0 && !wishes.copyAudio) return 'beside video it is cut to the sample, unless copying is asked for';
  // An option with no stream specifier, such as -q, counts as one for video, but ffmpeg applies it to sound as well.
  const mayReachSound = video.length === 0 && [...encoderArgs.videoOptions].some((name) => !NEVER_FOR_SOUND.test(name));
  if (encoderArgs.audioOptions.size > 0 || mayReachSound) return 'encoder options were given';
  if (probe.audioDoubt) return probe.audioDoubt;
  if (wishes.loudnessLufs) return 'it is levelled';
  if (wishes.isCleaned) return 'it is cleaned';
  if (isRetimed(task.publishing)) return 'it changes its speed, or gets an intro or outro';
  if (wishes.transform) return 'a transform takes PCM';
  const isEdited = Object.values({ ...edits, transcript: cutsWords(edits) }).some(Boolean);
  if (isEdited) return 'a cut list or an edit may put a join outside a pause';
  if (checksJoins(task))
    return canStartOver ? undefined : 'the pauses need not be quiet, and a stream cannot start over';
  const isLoud = typeof settings.thresholdDb === 'number' && settings.thresholdDb > MAX_PAUSE_DB;
  if (settings.detector || settings.minSoundSeconds > 0 || isLoud) return 'the pauses need not be quiet';
  return undefined;
}

/** The length of a packet of AAC-LC or MP3. */
export function frameSamples({ codec, sampleRate = 0 }: AudioStreamInfo): number {
  if (codec === 'aac') return 1024;
  return sampleRate < 32_000 ? 576 : 1152;
}

/** How long the track's first packets last. Undefined if their timestamps do not fit the codec. */
function packetSeconds(track: AudioStreamInfo, probe: SourceProbe): number | undefined {
  const { index, codec, timeBase, sampleRate = 0 } = track;
  const ticks = probe.openingPackets.flatMap(({ streamIndex, pts }) => (streamIndex === index ? (pts ?? []) : []));
  const steps = ticks.slice(1).map((pts, at) => pts - (ticks[at] as number));
  const usualTicks = steps.sort((a, b) => a - b)[steps.length >> 1];
  if (!usualTicks || !timeBase) return undefined;
  const seconds = (usualTicks * timeBase.num) / timeBase.den;
  if (codec === 'opus') return Math.round(seconds / OPUS_STEP_SECONDS) * OPUS_STEP_SECONDS;
  const frameSeconds = frameSamples(track) / sampleRate;
  return Math.abs(seconds - frameSeconds) <= ROUNDING_SECONDS ? frameSeconds : undefined;
}

function planTrack(track: AudioStreamInfo, task: Task, container: Container): CopiedAudio | { obstacle: string } {
  const { codec, profile, channels = 0, sampleRate = 0 } = track;
  const { format, isStreamed } = container;
  if (codec !== 'mp3' && codec !== 'aac' && codec !== 'opus') return { obstacle: `${codec} is not copied` };
  if (!MUXERS[codec].test(format)) return { obstacle: `${codec} is not copied into ${format}` };
  if (codec === 'aac' && (profile !== 'LC' || channels > 2)) return { obstacle: 'it is not mono or stereo AAC-LC' };
  if (!task.tracks.listened.includes(track))
    return { obstacle: 'a track that is not listened to may be loud at a join' };
  const seconds = packetSeconds(track, task.probe);
  if (!seconds) return { obstacle: 'its timestamps do not show how long its packets last' };

  const isOgg = format === 'opus' || format === 'ogg';
  const hidesPriming = isQuickTimeKind(container) || isOgg || (format === 'mp3' && !isStreamed);
  // Where they cannot be hidden, the two frames that open an MP3 are muted, from half a packet off the cut.
  const openingSeconds = codec === 'mp3' && !hidesPriming ? 1.5 * seconds : 0;
  const settlingSeconds = SETTLING_SAMPLES[codec] / sampleRate + openingSeconds;
  const { marginBeforeSeconds, marginAfterSeconds } = task.settings;
  const isChecked = checksJoins(task);
  const usefulSeconds = isChecked ? Math.max(CHECKED_MARGIN_SECONDS, settlingSeconds + seconds) : Infinity;
  const marginSeconds = Math.min(marginBeforeSeconds, marginAfterSeconds, usefulSeconds);
  const slackSeconds = marginSeconds - settlingSeconds;
  const checkedSeconds = isChecked ? marginSeconds - seconds : undefined;
  // A join is up to a packet from its cut. The microsecond allows for the rounding of these sums.
  if (slackSeconds + 1e-6 >= seconds)
    return { track, codec, slackSeconds, hidesPriming, stampsGranules: isOgg, checkedSeconds };
  return { obstacle: `copying it needs margins of ${Math.ceil(1000 * (seconds + settlingSeconds) - 1e-3)} ms` };
}

/** Copies each track that can be joined between packets without that being heard. */
export function planAudioCopy(task: Task, output: Output, wishes: Wishes): AudioCopy {
  const obstacle = output.audio.length === 0 ? 'there is none' : whyNoTrack(task, output, wishes);
  if (obstacle) return encodedAudio(obstacle);
  const plans = output.audio.map((track) => planTrack(track, task, output.container));
  return {
    copied: plans.filter((plan) => 'track' in plan),
    reason: plans.find((plan) => 'obstacle' in plan)?.obstacle ?? 'every join lies in a pause',
  };
}

/** For the log. */
export function describeAudioCopy({ copied, reason }: AudioCopy, trackCount: number): string {
  if (copied.length === 0) return `sound encoded: ${reason}`;
  return `sound copied${copied.length < trackCount ? ` in ${copied.length} of ${trackCount} tracks` : ''}: ${reason}`;
}
