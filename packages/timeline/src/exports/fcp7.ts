import { type Clip, nameOf } from './clips.js';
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

/** Where a clip stands on one track. */
interface Link {
  readonly linkclipref: string;
  readonly mediatype: string;
  readonly trackindex: number;
  readonly clipindex: number;
}

/** What the items of all tracks share. */
interface Shared {
  readonly sequence: Sequence;
  readonly links: ReadonlyMap<Clip, readonly Link[]>;
  /** A file is described where it is first used. */
  readonly described: Set<Source>;
}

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

/** A later track covers an earlier one. */
function pictureTracksOf(lanes: readonly Lane[]): Track[] {
  return lanes
    .filter(({ hasVideo }) => hasVideo)
    .reverse()
    .map(({ clips }) => ({ mediatype: 'video', channel: 1, clips: clips.filter(({ hasVideo }) => hasVideo) }));
}

const itemId = ({ mediatype }: Track, trackIndex: number, clipIndex: number): string =>
  `${mediatype}-${trackIndex + 1}-${clipIndex + 1}`;

function linksOf(pictures: readonly Track[], sounds: readonly Track[]): Map<Clip, Link[]> {
  const links = new Map<Clip, Link[]>();
  for (const [trackIndex, track] of [...pictures.entries(), ...sounds.entries()]) {
    for (const [clipIndex, clip] of track.clips.entries()) {
      const linkclipref = itemId(track, trackIndex, clipIndex);
      const link = { linkclipref, mediatype: track.mediatype, trackindex: trackIndex + 1, clipindex: clipIndex + 1 };
      links.set(clip, [...(links.get(clip) ?? []), link]);
    }
  }
  return links;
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

function trackOf(track: Track, trackIndex: number, { sequence, links, described }: Shared): XmlElement {
  const { mediatype, channel, side, isMuted } = track;
  const refer = (source: Source): XmlElement => {
    const description = described.has(source) ? {} : fileOf(source);
    described.add(source);
    return { '@id': `file-${source.index + 1}`, ...description };
  };
  const layout = side === undefined ? 'mono' : 'stereo';
  const clipitem = track.clips.map((clip, index) => ({
    '@id': itemId(track, trackIndex, index),
    '@premiereChannelType': mediatype === 'audio' ? layout : undefined,
    name: nameOf(clip),
    enabled: isMuted ? 'FALSE' : 'TRUE',
    duration: clip.retimedFrameCount,
    rate: rateOf(sequence),
    start: clip.offsetFrames,
    end: clip.offsetFrames + clip.lengthFrames,
    in: clip.retimedInFrame,
    out: clip.retimedInFrame + clip.lengthFrames,
    file: refer(clip.source),
    sourcetrack: { mediatype, trackindex: channel },
    filter: clip.speed === 1 ? undefined : timeRemap(clip, mediatype),
    link: links.get(clip),
    labels: clip.isPause ? { label2: PAUSE_LABEL } : undefined,
  }));
  if (mediatype === 'video') return { clipitem };
  const content = { clipitem, enabled: isMuted ? 'FALSE' : undefined };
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
  const pictures = pictureTracksOf(lanes);
  const sounds = lanes.flatMap(soundTracksOf);
  const shared = { sequence, links: linksOf(pictures, sounds), described: new Set<Source>() };
  const written = (tracks: readonly Track[]): XmlElement[] =>
    tracks.map((track, index) => trackOf(track, index, shared));
  const audio = lanes.flatMap((lane) => lane.audio);
  const media = {
    video: { format: pictureOf(picture, sequence), track: written(pictures) },
    audio: audio[0] && {
      numOutputChannels: Math.min(2, countChannels(audio)),
      format: { samplecharacteristics: { samplerate: audio[0].sampleRate } },
      track: written(sounds),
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
