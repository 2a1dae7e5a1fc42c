import { type Clip, DISSOLVE, nameOf } from './clips.js';
import { timeRemap } from './fcp7-speed.js';
import { fileUrl } from './file-url.js';
import { countChannels, type ExportAudio, type ExportVideo } from './media.js';
import { isNtsc, nominalRate } from './rate.js';
import type { Lane, Sequence } from './sequence.js';
import type { Source, Warn } from './source.js';
import { type Counting, formatTimecode } from './timecode.js';
import { writeXml, type XmlElement } from './xml.js';

const FIELD_DOMINANCE = { top: 'upper', bottom: 'lower' };
/** Premiere's orange. */
const PAUSE_LABEL = 'Mango';

/** The format gives each audio channel a track of its own. */
interface Track {
  readonly mediatype: 'video' | 'audio';
  /** Which of a file's channels it plays, numbered from 1 through all of the file's tracks. */
  readonly channel: number;
  /** 0 for the left of a stereo pair, 1 for the right. */
  readonly side?: number;
  readonly clips: readonly Clip[];
  readonly isMuted?: boolean;
}

/** By clip, a link to each of its items. The items share the list, which is whole once every track is written. */
type Links = Map<Clip, XmlElement[]>;

const sidesOf = (audio: readonly ExportAudio[]): (number | undefined)[] =>
  audio.flatMap(({ channels }) => (channels === 2 ? [0, 1] : Array(channels).fill(undefined)));

/** A track is mono or half of a pair throughout, so parts that differ in that get tracks of their own. */
function soundTracksOf({ sources, clips, isMuted }: Lane): Track[] {
  const layoutOf = ({ media }: Source): string => media.audio.map(({ channels }) => channels).join();
  const layouts = new Map(sources.map((source) => [layoutOf(source), source.media.audio]));
  return [...layouts].flatMap(([layout, audio]) => {
    const played = clips.filter(({ source }) => layoutOf(source) === layout);
    return sidesOf(audio).map(
      (side, index): Track => ({ mediatype: 'audio', channel: index + 1, side, clips: played, isMuted }),
    );
  });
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

const hasSquarePixels = ({ sampleAspect }: ExportVideo): boolean => sampleAspect?.num === sampleAspect?.den;

function pictureOf(picture: ExportVideo, counting: Counting): XmlElement {
  const { width, height, firstField } = picture;
  const pixelaspectratio = hasSquarePixels(picture) ? 'square' : undefined;
  const fielddominance = firstField ? FIELD_DOMINANCE[firstField] : 'none';
  return { samplecharacteristics: { rate: rateOf(counting), width, height, pixelaspectratio, fielddominance } };
}

function fileOf({ counting, frameCount, media, name, startFrame }: Source): XmlElement {
  const audio = media.audio.map(({ channels, sampleRate }) => ({
    samplecharacteristics: { samplerate: sampleRate },
    channelcount: channels,
    layout: ['mono', 'stereo'][channels - 1],
  }));
  return {
    name,
    pathurl: fileUrl(media.path, 'localhost'),
    rate: rateOf(counting),
    duration: frameCount,
    // In-points count from the file's first frame, and the editor adds this to them.
    timecode: timecodeOf(counting, startFrame),
    media: { video: media.video && pictureOf(media.video, counting), audio },
  };
}

function transitionInto(sequence: Sequence, { offsetFrames: start, dissolveFrames = 0 }: Clip): XmlElement {
  const effect = { name: DISSOLVE, effectid: DISSOLVE, effecttype: 'transition', mediatype: 'video' };
  return { rate: rateOf(sequence), start, end: start + dissolveFrames, alignment: 'start', effect };
}

/** A file is described where it is first used, and is then among the `described`. */
function trackOf(sequence: Sequence, track: Track, number: number, links: Links, described: Set<Source>): XmlElement {
  const { mediatype, channel, side, isMuted } = track;
  const layout = side === undefined ? 'mono' : 'stereo';
  const dissolveAt = (index: number): number => (mediatype === 'video' && track.clips[index]?.dissolveFrames) || 0;
  const items = track.clips.map((clip, index) => {
    const id = `${mediatype}-${number}-${index + 1}`;
    const link = links.get(clip) ?? [];
    link.push({ linkclipref: id, mediatype, trackindex: number, clipindex: index + 1 });
    links.set(clip, link);
    const description = described.has(clip.source) ? {} : fileOf(clip.source);
    described.add(clip.source);
    const clipitem = {
      '@id': id,
      '@premiereChannelType': mediatype === 'audio' ? layout : undefined,
      name: nameOf(clip),
      enabled: isMuted ? 'FALSE' : 'TRUE',
      duration: clip.retimedFrameCount,
      rate: rateOf(sequence),
      // An end that lies in a transition is left to that, and the clip's range takes in what the transition shows of it.
      start: dissolveAt(index) ? -1 : clip.offsetFrames,
      end: dissolveAt(index + 1) ? -1 : clip.offsetFrames + clip.lengthFrames,
      in: clip.retimedInFrame,
      out: clip.retimedInFrame + clip.lengthFrames + dissolveAt(index + 1),
      file: { '@id': `file-${clip.source.index + 1}`, ...description },
      sourcetrack: { mediatype, trackindex: channel },
      filter: clip.speed === 1 ? undefined : timeRemap(clip, mediatype),
      link,
      labels: clip.isPause ? { label2: PAUSE_LABEL } : undefined,
    };
    return { transitionitem: dissolveAt(index) ? transitionInto(sequence, clip) : undefined, clipitem };
  });
  if (mediatype === 'video') return { '#children': items };
  const content = { '#children': items, enabled: isMuted ? 'FALSE' : undefined };
  if (side === undefined) return { '@currentExplodedTrackIndex': 0, '@totalExplodedTrackCount': 1, ...content };
  // With these, Premiere joins a pair into one stereo track again.
  const pair = { '@currentExplodedTrackIndex': side, '@totalExplodedTrackCount': 2, '@premiereTrackType': 'Stereo' };
  return { ...pair, ...content, outputchannelindex: side + 1 };
}

/** Final Cut Pro 7's XML (xmeml), which Premiere imports. */
export function writeFcp7(sequence: Sequence, warn: Warn): string {
  const { lanes, picture } = sequence;
  if (!hasSquarePixels(picture)) {
    warn(`the pixels of ${sequence.name} are not square. Set the sequence's pixel aspect ratio after you import it.`);
  }
  const pictures = sequence.pictures.map(
    ({ clips }): Track => ({ mediatype: 'video', channel: 1, clips: clips.filter(({ hasVideo }) => hasVideo) }),
  );
  const links: Links = new Map();
  const described = new Set<Source>();
  const write = (track: Track, index: number): XmlElement => trackOf(sequence, track, index + 1, links, described);
  const audio = lanes.flatMap((lane) => lane.audio);
  const media = {
    video: { format: pictureOf(picture, sequence), track: pictures.map(write) },
    audio: audio[0] && {
      numOutputChannels: Math.min(2, countChannels(audio)),
      format: { samplecharacteristics: { samplerate: audio[0].sampleRate } },
      track: lanes.flatMap(soundTracksOf).map(write),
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
