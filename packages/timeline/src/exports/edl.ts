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

/** Some of a clip's channels. `before` is the clip that it dissolves from. */
interface Event {
  readonly clip: Clip;
  readonly hasVideo: boolean;
  readonly channels: number;
  readonly before?: Clip;
}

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

function warnOfLimits({ isDropFrame, lanes, rate, sources }: Sequence, eventCount: number, warn: Warn): void {
  const instead = 'Export fcp7, fcpxml or otio instead.';
  if (eventCount > MAX_EVENTS) {
    warn(`the EDL has ${eventCount} events, and an editor may stop at CMX 3600's ${MAX_EVENTS}. ${instead}`);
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
  const tooFast = lanes[0]?.clips.find(({ speed }) => speed !== 1 && speed * perSecond(rate) > MAX_MOTION_RATE);
  if (tooFast) warn(`speed ${tooFast.speed} overflows an EDL's M2 field, and an editor may refuse it. ${instead}`);
  // Drop-frame timecode suggests 29.97 fps.
  const misleads = sources.some(({ counting }) => counting.isDropFrame) && !isDropFrame;
  if (!sources.some(({ media }) => media.video) || misleads || ![24, 25, 30].includes(nominalRate(rate))) {
    warn(`an EDL does not state its frame rate. Choose ${nameRate(rate)} when you import it.`);
  }
}

const modeLine = ({ isDropFrame }: Counting): string => `FCM: ${isDropFrame ? 'DROP FRAME' : 'NON-DROP FRAME'}`;

const digits = (count = 0): string => `${count}`.padStart(3, '0');
const timecodeIn = ({ source }: Clip, frame: number): string =>
  formatTimecode(source.startFrame + frame, source.counting);

function motionLines(clip: Clip, frame: number, rate: Fraction): string[] {
  const motionRate = (clip.speed * perSecond(rate)).toFixed(1).padStart(5, '0');
  // OpenTimelineIO's reader takes only colons in an M2 line.
  const start = timecodeIn(clip, frame).replace(';', ':');
  return clip.speed === 1 ? [] : [`M2   ${REEL}       ${motionRate}                ${start}`];
}

/** CMX 3600. */
export function writeEdl(sequence: Sequence, warn: Warn): string {
  const { lanes, name, rate, sources } = sequence;
  const clips = lanes[0]?.clips ?? [];
  // The first FCM line governs the timeline's times too. A later one is for the sources that follow it.
  const recordCounting = (sources[0] as Source).counting;

  const events = clips.flatMap((clip, index): Event[] => {
    const channels = countChannels(clip.source.media.audio);
    if (!clip.dissolveFrames) return [{ clip, hasVideo: clip.hasVideo, channels }];
    // A dissolve is of all an event's channels, and that of sound would bring back what was cut.
    const sound = channels > 0 ? [{ clip, hasVideo: false, channels }] : [];
    return [{ clip, hasVideo: true, channels: 0, before: clips[index - 1] }, ...sound];
  });
  warnOfLimits(sequence, events.length, warn);

  const lines = events.flatMap(({ clip, hasVideo, channels, before }, index) => {
    const { source, offsetFrames, lengthFrames, isPause, dissolveFrames } = clip;
    const record = [offsetFrames, offsetFrames + lengthFrames].map((frame) => formatTimecode(frame, recordCounting));
    const start = `${digits(index + 1)}  ${REEL} ${channelField(hasVideo, channels).padEnd(5)}`;
    const times = [timecodeIn(clip, clip.inFrame), timecodeIn(clip, clip.outFrame), ...record].join(' ');
    const earlierCounting = events[index - 1]?.clip.source.counting ?? recordCounting;
    // What a dissolve starts from is an edit of no length.
    const from = before && timecodeIn(before, before.outFrame);
    return [
      ...(from ? [`${start} C        ${from} ${from} ${record[0]} ${record[0]}`] : []),
      ...(source.counting.isDropFrame === earlierCounting.isDropFrame ? [] : [modeLine(source.counting)]),
      `${start} ${from ? `D    ${digits(dissolveFrames)}` : 'C       '} ${times}`,
      ...(channels > 2 ? [channels === 3 ? 'AUD  3' : 'AUD  3    4'] : []),
      ...(before ? motionLines(before, before.outFrame, rate) : []),
      ...motionLines(clip, clip.inFrame, rate),
      `* FROM CLIP NAME: ${(before ?? clip).source.name}`,
      ...(before ? [`* TO CLIP NAME: ${source.name}`] : []),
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
  return [`TITLE: ${title}`, modeLine(recordCounting), '', ...lines].join('\r\n');
}
