import { timeRemap } from './fcp7-speed.js';
import { fileUrl } from './file-url.js';
import { countChannels } from './media.js';
import { isNtsc, nominalRate } from './rate.js';
import type { Sequence, Warn } from './sequence.js';
import { type Counting, formatTimecode } from './timecode.js';
import { writeXml, type XmlElement } from './xml.js';

const FIELD_DOMINANCE = { top: 'upper', bottom: 'lower' };

/** A track of the timeline. The format gives each audio channel its own, numbered through all of the file's tracks. */
interface Lane {
  readonly mediatype: 'video' | 'audio';
  readonly trackindex: number;
  /** 0 for the left of a stereo pair, 1 for the right. */
  readonly side?: number;
}

function lanesOf({ media }: Sequence): Lane[] {
  const sides = media.audio.flatMap(({ channels }) => (channels === 2 ? [0, 1] : Array(channels).fill(undefined)));
  const audio = sides.map((side, index): Lane => ({ mediatype: 'audio', trackindex: index + 1, side }));
  return media.video ? [{ mediatype: 'video', trackindex: 1 }, ...audio] : audio;
}

const rateOf = ({ rate }: Counting): XmlElement => ({
  timebase: nominalRate(rate),
  ntsc: isNtsc(rate) ? 'TRUE' : 'FALSE',
});

const timecodeOf = (counting: Counting, frame: number): XmlElement => ({
  rate: rateOf(counting),
  string: formatTimecode(frame, counting),
  frame,
  displayformat: counting.isDropFrame ? 'DF' : 'NDF',
});

const hasSquarePixels = ({ picture: { sampleAspect } }: Sequence): boolean => sampleAspect?.num === sampleAspect?.den;

function pictureOf(sequence: Sequence): XmlElement {
  const { width, height, firstField } = sequence.picture;
  const pixelaspectratio = hasSquarePixels(sequence) ? 'square' : undefined;
  const fielddominance = firstField ? FIELD_DOMINANCE[firstField] : 'none';
  return { samplecharacteristics: { rate: rateOf(sequence), width, height, pixelaspectratio, fielddominance } };
}

function fileOf(sequence: Sequence): XmlElement {
  const { media } = sequence;
  const audio = media.audio.map(({ channels, sampleRate }) => ({
    samplecharacteristics: { samplerate: sampleRate },
    channelcount: channels,
    layout: ['mono', 'stereo'][channels - 1],
  }));
  return {
    name: sequence.name,
    pathurl: fileUrl(media.path, 'localhost'),
    rate: rateOf(sequence),
    duration: sequence.sourceFrameCount,
    // In-points count from the file's first frame, and the editor adds this to them.
    timecode: timecodeOf(sequence.sourceCounting, sequence.sourceStartFrame),
    media: { video: media.video && pictureOf(sequence), audio },
  };
}

const itemId = ({ mediatype, trackindex }: Lane, index: number): string => `${mediatype}-${trackindex}-${index + 1}`;

function trackOf(sequence: Sequence, lane: Lane, lanes: readonly Lane[]): XmlElement {
  const { mediatype, trackindex, side } = lane;
  const layout = side === undefined ? 'mono' : 'stereo';
  const clipitem = sequence.clips.map((clip, index) => ({
    '@id': itemId(lane, index),
    '@premiereChannelType': mediatype === 'audio' ? layout : undefined,
    name: sequence.name,
    enabled: 'TRUE',
    duration: clip.retimedFrameCount,
    rate: rateOf(sequence),
    start: clip.offsetFrames,
    end: clip.offsetFrames + clip.lengthFrames,
    in: clip.retimedInFrame,
    out: clip.retimedInFrame + clip.lengthFrames,
    file: { '@id': 'file-1', ...(index === 0 && lane === lanes[0] ? fileOf(sequence) : {}) },
    sourcetrack: { mediatype, trackindex },
    filter: clip.speed === 1 ? undefined : timeRemap(clip, mediatype),
    link: lanes.map((linked) => ({
      linkclipref: itemId(linked, index),
      mediatype: linked.mediatype,
      trackindex: linked.trackindex,
      clipindex: index + 1,
    })),
  }));
  if (mediatype === 'video') return { clipitem };
  if (side === undefined) return { '@currentExplodedTrackIndex': 0, '@totalExplodedTrackCount': 1, clipitem };
  // With these, Premiere joins a pair into one stereo track again.
  const pair = { '@currentExplodedTrackIndex': side, '@totalExplodedTrackCount': 2, '@premiereTrackType': 'Stereo' };
  return { ...pair, clipitem, outputchannelindex: side + 1 };
}

/** Final Cut Pro 7's XML (xmeml), which Premiere imports. */
export function writeFcp7(sequence: Sequence, warn: Warn): string {
  const { audio } = sequence.media;
  if (!hasSquarePixels(sequence)) {
    warn(`the pixels of ${sequence.name} are not square. Set the sequence's pixel aspect ratio after you import it.`);
  }
  const lanes = lanesOf(sequence);
  const tracks = (mediatype: Lane['mediatype']): XmlElement[] =>
    lanes.filter((lane) => lane.mediatype === mediatype).map((lane) => trackOf(sequence, lane, lanes));
  const media = {
    video: { format: pictureOf(sequence), track: tracks('video') },
    audio: audio[0] && {
      numOutputChannels: Math.min(2, countChannels(audio)),
      format: { samplecharacteristics: { samplerate: audio[0].sampleRate } },
      track: tracks('audio'),
    },
  };
  const content = {
    '@id': 'sequence-1',
    '@explodedTracks': 'true',
    name: sequence.name,
    duration: sequence.lengthFrames,
    rate: rateOf(sequence),
    timecode: timecodeOf(sequence, 0),
    media,
  };
  return writeXml({ xmeml: { '@version': 5, sequence: content } }, 'xmeml');
}
