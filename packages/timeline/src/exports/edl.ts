import { countChannels } from './media.js';
import { nameRate, nominalRate, perSecond } from './rate.js';
import type { Sequence, Warn } from './sequence.js';
import { formatTimecode } from './timecode.js';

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

function warnOfLimits({ clips, isDropFrame, media, name, rate, sourceCounting }: Sequence, warn: Warn): void {
  const channels = countChannels(media.audio);
  const instead = 'Export fcp7, fcpxml or otio instead.';
  if (clips.length > MAX_EVENTS) {
    warn(`the EDL has ${clips.length} events, and an editor may stop at CMX 3600's ${MAX_EVENTS}. ${instead}`);
  }
  if (channels > MAX_CHANNELS) {
    warn(
      `an EDL holds ${MAX_CHANNELS} audio channels, so the rest of the ${channels} in ${name} are left out. ${instead}`,
    );
  }
  const tooFast = clips.find(({ speed }) => speed !== 1 && speed * perSecond(rate) > MAX_MOTION_RATE);
  if (tooFast) warn(`speed ${tooFast.speed} overflows an EDL's M2 field, and an editor may refuse it. ${instead}`);
  // Drop-frame timecode suggests 29.97 fps.
  const misleads = sourceCounting.isDropFrame && !isDropFrame;
  if (!media.video || misleads || ![24, 25, 30].includes(nominalRate(rate))) {
    warn(`an EDL does not state its frame rate. Choose ${nameRate(rate)} when you import it.`);
  }
}

/** CMX 3600. */
export function writeEdl(sequence: Sequence, warn: Warn): string {
  warnOfLimits(sequence, warn);
  const { clips, media, name, rate, sourceCounting, sourceStartFrame } = sequence;
  const channels = countChannels(media.audio);
  const field = channelField(Boolean(media.video), channels).padEnd(5);
  // One FCM line governs the source's times and the timeline's.
  const timecode = (frame: number): string => formatTimecode(frame, sourceCounting);

  const events = clips.flatMap(({ inFrame, outFrame, offsetFrames, lengthFrames, speed }, index) => {
    const source = [inFrame, outFrame].map((frame) => timecode(sourceStartFrame + frame));
    const record = [offsetFrames, offsetFrames + lengthFrames].map(timecode);
    const motionRate = (speed * perSecond(rate)).toFixed(1).padStart(5, '0');
    // OpenTimelineIO's reader takes only colons in an M2 line.
    const motionStart = timecode(sourceStartFrame + inFrame).replace(';', ':');
    return [
      `${`${index + 1}`.padStart(3, '0')}  ${REEL} ${field} C        ${[...source, ...record].join(' ')}`,
      ...(channels > 2 ? [channels === 3 ? 'AUD  3' : 'AUD  3    4'] : []),
      ...(speed === 1 ? [] : [`M2   ${REEL}       ${motionRate}                ${motionStart}`]),
      `* FROM CLIP NAME: ${name}`,
      '',
    ];
  });
  const title = name
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .replace(/[^ -~]/gu, '_')
    .slice(0, MAX_TITLE_LENGTH);
  const mode = sourceCounting.isDropFrame ? 'DROP FRAME' : 'NON-DROP FRAME';
  return [`TITLE: ${title}`, `FCM: ${mode}`, '', ...events].join('\r\n');
}
