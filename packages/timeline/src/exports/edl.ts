import { type Clip, PAUSE } from './clips.js';
import { byRecording, countChannels, type Fraction } from './media.js';
import { nameRate, nominalRate, perSecond } from './rate.js';
import type { Sequence } from './sequence.js';
import type { Source, Warn } from './source.js';
import { type Counting, formatTimecode } from './timecode.js';

const MAX_EVENTS = 999;
const MAX_CHANNELS = 4;
const MAX_MOTION_RATE = 999.9;
const MAX_TITLE_LENGTH = 70;
/** The auxiliary source. A reel's name is too short for a file's, which goes in a note. */
const REEL = 'AX'.padEnd(8);

function channelField(hasVideo: boolean, channels: number): string {
  if (channels === 0) return 'V';
  if (channels === 1) return hasVideo ? 'B' : 'A';
  return hasVideo ? 'AA/V' : 'AA';
}

/** Why an EDL cannot hold these files, if it cannot. One without a picture has no rate. */
export function edlRefusal(
  files: readonly { name: string; rate?: Fraction; recording?: number }[],
): string | undefined {
  const count = byRecording(files).length;
  if (count > 1) return `an EDL plays one file at a time, so it cannot hold a track for each of ${count} files`;
  const [first, ...others] = files.flatMap(({ name, rate }) => (rate ? [{ name, rate }] : []));
  const odd = first && others.find(({ rate }) => nominalRate(rate) !== nominalRate(first.rate));
  if (!odd) return undefined;
  const [one, other] = [first, odd].map(({ name, rate }) => `${name} at ${nameRate(rate)}`);
  return `an EDL has one frame rate, so it cannot hold both ${one} and ${other}`;
}

function warnOfLimits({ isDropFrame, rate, sources }: Sequence, clips: readonly Clip[], warn: Warn): void {
  const instead = 'Export fcp7, fcpxml or otio instead.';
  if (clips.length > MAX_EVENTS) {
    warn(`the EDL has ${clips.length} events, and an editor may stop at CMX 3600's ${MAX_EVENTS}. ${instead}`);
  }
  for (const { media, name } of sources) {
    const channels = countChannels(media.audio);
    if (channels > MAX_CHANNELS) {
      warn(
        `an EDL holds ${MAX_CHANNELS} audio channels, so the rest of the ${channels} in ${name} are left out. ${instead}`,
      );
    }
    if (sources.some((other) => other.name === name && other.media.path !== media.path)) {
      warn(`an EDL holds only names, and more than one part is called ${name}. ${instead}`);
    }
  }
  const tooFast = clips.find(({ speed }) => speed !== 1 && speed * perSecond(rate) > MAX_MOTION_RATE);
  if (tooFast) warn(`speed ${tooFast.speed} overflows an EDL's M2 field, and an editor may refuse it. ${instead}`);
  // Drop-frame timecode suggests 29.97 fps.
  const misleads = sources.some(({ counting }) => counting.isDropFrame) && !isDropFrame;
  if (!sources.some(({ media }) => media.video) || misleads || ![24, 25, 30].includes(nominalRate(rate))) {
    warn(`an EDL does not state its frame rate. Choose ${nameRate(rate)} when you import it.`);
  }
}

const modeLine = ({ isDropFrame }: Counting): string => `FCM: ${isDropFrame ? 'DROP FRAME' : 'NON-DROP FRAME'}`;

/** CMX 3600. */
export function writeEdl(sequence: Sequence, warn: Warn): string {
  const { lanes, name, rate, sources } = sequence;
  const clips = lanes[0]?.clips ?? [];
  warnOfLimits(sequence, clips, warn);
  // The first FCM line governs the timeline's times too. A later one is for the sources that follow it.
  const recordCounting = (sources[0] as Source).counting;

  const events = clips.flatMap((clip, index) => {
    const { source, hasVideo, inFrame, outFrame, offsetFrames, lengthFrames, speed, isPause } = clip;
    const { counting, media, startFrame } = source;
    const channels = countChannels(media.audio);
    const field = channelField(hasVideo, channels).padEnd(5);
    const timecode = (frame: number): string => formatTimecode(startFrame + frame, counting);
    const record = [offsetFrames, offsetFrames + lengthFrames].map((frame) => formatTimecode(frame, recordCounting));
    const times = [timecode(inFrame), timecode(outFrame), ...record];
    const earlierCounting = clips[index - 1]?.source.counting ?? recordCounting;
    const motionRate = (speed * perSecond(rate)).toFixed(1).padStart(5, '0');
    // OpenTimelineIO's reader takes only colons in an M2 line.
    const motionStart = timecode(inFrame).replace(';', ':');
    return [
      ...(counting.isDropFrame === earlierCounting.isDropFrame ? [] : [modeLine(counting)]),
      `${`${index + 1}`.padStart(3, '0')}  ${REEL} ${field} C        ${times.join(' ')}`,
      ...(channels > 2 ? [channels === 3 ? 'AUD  3' : 'AUD  3    4'] : []),
      ...(speed === 1 ? [] : [`M2   ${REEL}       ${motionRate}                ${motionStart}`]),
      `* FROM CLIP NAME: ${source.name}`,
      // The name finds the file, so a pause gets a locator instead.
      ...(isPause ? [`* LOC: ${record[0]} YELLOW  ${PAUSE}`] : []),
      '',
    ];
  });
  const title = name
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .replace(/[^ -~]/gu, '_')
    .slice(0, MAX_TITLE_LENGTH);
  return [`TITLE: ${title}`, modeLine(recordCounting), '', ...events].join('\r\n');
}
