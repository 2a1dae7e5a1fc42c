import { MAX_HELD_BYTES } from '@hushcut/cut/internal';
import { OPENING_SECONDS } from '@hushcut/decide/internal';
import { HushcutError, type VideoStreamInfo } from '@hushcut/ffmpeg';
import { type SourceProbe, usualFrameRate } from '@hushcut/ffmpeg/internal';
import { FollowingThreshold } from '@hushcut/silence/pure';
import { PausePlanner } from '@hushcut/timeline';
import { type DetectionSettings, tellsBackground } from './detection-settings.js';
import { VOICE_WAIT_SECONDS } from './detector.js';
import type { Task } from './task.js';
import type { Tracks } from './tracks.js';

const MAX_HOURS = 1000;
const MAX_TRACKS = 64;
const MAX_SIDE_PIXELS = 16_384;

function refuse(message: string): never {
  throw new HushcutError('LIMIT_EXCEEDED', message);
}

export function checkInputLimits(name: string, probe: SourceProbe, { video, audio }: Tracks): void {
  const hours = (probe.format.durationSeconds ?? 0) / 3600;
  if (hours > MAX_HOURS && !probe.isDurationGuessed) {
    refuse(`${name} states a length of ${Math.round(hours)} hours; the limit is ${MAX_HOURS}.\nSplit it first.`);
  }
  const trackCount = video.length + audio.length;
  if (trackCount > MAX_TRACKS) {
    refuse(`${name} has ${trackCount} tracks; the limit is ${MAX_TRACKS}.\nRemux it with fewer.`);
  }
  const huge = video.find(({ width = 0, height = 0 }) => Math.max(width, height) > MAX_SIDE_PIXELS);
  if (huge) {
    refuse(
      `${name} is ${huge.width}x${huge.height}; the limit is ${MAX_SIDE_PIXELS} pixels a side.\nScale it down first.`,
    );
  }
}

function rawBytesPerSecond(stream: VideoStreamInfo): number {
  const { width = 0, height = 0, pixelFormat = '' } = stream;
  const { num, den } = usualFrameRate(stream);
  const samplesPerPixel = /420|nv12|p01/.test(pixelFormat) ? 1.5 : /422/.test(pixelFormat) ? 2 : 3;
  return (width * height * samplesPerPixel * (/[lb]e$/.test(pixelFormat) ? 2 : 1) * num) / den;
}

const affordedWaitSeconds = (video: readonly VideoStreamInfo[]): number =>
  MAX_HELD_BYTES / video.reduce((sum, stream) => sum + rawBytesPerSecond(stream), 0);

/** Whether raw frames can wait for as long as it may take to tell faint speech, or a track of background. */
export function affordsDoubt(video: readonly VideoStreamInfo[], { settings, tracks }: Task): boolean {
  const thresholdSeconds =
    settings.thresholdDb === undefined && !settings.detector ? FollowingThreshold.MOST_WAIT_SECONDS : 0;
  const tracksSeconds = tellsBackground(settings, tracks) ? OPENING_SECONDS + VOICE_WAIT_SECONDS : 0;
  const doubtSeconds = Math.max(thresholdSeconds, tracksSeconds);
  return doubtSeconds === 0 || doubtSeconds + settings.minSilenceSeconds <= affordedWaitSeconds(video);
}

/** On the decoded route, the frames that wait for a pause to prove long enough are raw. */
export function checkRawWait(name: string, video: readonly VideoStreamInfo[], settings: DetectionSettings): void {
  const affordedSeconds = affordedWaitSeconds(video);
  // A short sound is undecided until a quarter of a second after it.
  const soundWaitSeconds = settings.minSoundSeconds > 0 ? settings.minSoundSeconds + 0.25 : 0;
  const shareSeconds = settings.keepPauseShare > 0 ? PausePlanner.MAX_SHARE_SECONDS : 0;
  const waitSeconds =
    Math.max(settings.minSilenceSeconds, settings.marginBeforeSeconds + shareSeconds) +
    soundWaitSeconds +
    (settings.isVoice ? VOICE_WAIT_SECONDS : 0);
  if (waitSeconds <= affordedSeconds) return;
  refuse(
    `${name} must be cut as raw frames, and ${waitSeconds} s of them pass the memory limit of ${MAX_HELD_BYTES / 2 ** 30} GiB.\n` +
      `Keep the shortest silence${soundWaitSeconds ? ' plus the shortest sound,' : ''}${settings.isVoice ? ` plus the voice detector's ${VOICE_WAIT_SECONDS} s,` : ''} and the margins${shareSeconds ? `, plus ${shareSeconds} s if a share of each pause is kept,` : ''} under ${Math.floor(affordedSeconds * 10) / 10} s, or convert it to H.264 first.`,
  );
}
