import { type Clip, DISSOLVE, endOf, isClip, nameOf, PAUSE, type Slot, withGaps } from './clips.js';
import { fileUrl } from './file-url.js';
import { countChannels, type ExportVideo } from './media.js';
import { perSecond } from './rate.js';
import type { Sequence } from './sequence.js';
import { FINE_STEPS, type Source } from './source.js';
import type { Counting } from './timecode.js';
import { writeXml, type XmlElement } from './xml.js';

/** The only rates that the DTD allows a sequence. An asset may have any. */
const SEQUENCE_SAMPLE_RATES = [32_000, 44_100, 48_000, 88_200, 96_000, 176_400, 192_000];
/** The only rates that the DTD lets `conform-rate` name. */
const CONFORMED_RATES = [23.98, 24, 25, 29.97, 30, 47.95, 48, 50, 59.94, 60];
const TIMELINE_FORMAT = 'r1';
const DISSOLVE_EFFECT = { '@id': 'dissolve', '@name': DISSOLVE, '@uid': 'FxPlug:4731E73A-8DAC-4113-9A30-AE85B1761265' };
/** Final Cut's lowest volume, which is silence. */
const MUTED = '-96dB';
const FIELD_ORDER = { top: 'upper first', bottom: 'lower first' };

function time({ rate }: Counting, frames: number): string {
  if (frames === 0) return '0s';
  // Only a sound file's times and the end of a time map can fall inside a frame.
  const scale = Number.isInteger(frames) ? 1 : FINE_STEPS;
  return `${Math.round(frames * scale) * rate.den}/${rate.num * scale}s`;
}

const timecodeFormat = ({ isDropFrame }: Counting): string => (isDropFrame ? 'DF' : 'NDF');

function formatOf({ width, height, sampleAspect, firstField }: ExportVideo, counting: Counting): XmlElement {
  return {
    '@frameDuration': time(counting, 1),
    '@fieldOrder': firstField && FIELD_ORDER[firstField],
    '@width': width,
    '@height': height,
    '@paspH': sampleAspect?.num,
    '@paspV': sampleAspect?.den,
  };
}

const assetId = ({ index }: Source): string => `r${index + 2}`;

/** The id of a picture's format, if that is not the timeline's. */
function ownFormatId(sequence: Sequence, { counting, index, media: { video } }: Source): string | undefined {
  if (!video) return undefined;
  const isSame = JSON.stringify(formatOf(video, counting)) === JSON.stringify(formatOf(sequence.picture, sequence));
  return isSame ? undefined : `r${sequence.sources.length + index + 2}`;
}

function assetOf(sequence: Sequence, source: Source): XmlElement {
  const { path, video, audio } = source.media;
  return {
    '@id': assetId(source),
    '@name': source.name,
    '@start': time(source.counting, source.startFrame),
    '@duration': time(source.counting, source.frameCount),
    ...(video && { '@hasVideo': 1, '@format': ownFormatId(sequence, source) ?? TIMELINE_FORMAT, '@videoSources': 1 }),
    ...(audio[0] && {
      '@hasAudio': 1,
      '@audioSources': audio.length,
      '@audioChannels': countChannels(audio),
      '@audioRate': audio[0].sampleRate,
    }),
    'media-rep': { '@kind': 'original-media', '@src': fileUrl(path) },
  };
}

function resourcesOf(sequence: Sequence): XmlElement {
  const others = sequence.sources.flatMap((source) => {
    const id = ownFormatId(sequence, source);
    return id && source.media.video ? [{ '@id': id, ...formatOf(source.media.video, source.counting) }] : [];
  });
  return {
    format: [{ '@id': TIMELINE_FORMAT, ...formatOf(sequence.picture, sequence) }, ...others],
    asset: sequence.sources.map((source) => assetOf(sequence, source)),
    effect: sequence.lanes[0]?.clips.some(({ dissolveFrames }) => dissolveFrames) ? DISSOLVE_EFFECT : undefined,
  };
}

/** Left to itself, Final Cut plays a rate near the timeline's frame for frame, which changes its speed. */
function conformRate({ counting, ruler }: Source): XmlElement | undefined {
  if (ruler.perTimelineFrame === 1) return undefined;
  const named = CONFORMED_RATES.find((rate) => Math.abs(rate - perSecond(counting.rate)) < 0.01);
  return { '@scaleEnabled': 0, '@srcFrameRate': named };
}

/** An asset-clip brings every video and audio component of its asset, unless `srcEnable` says otherwise. */
function assetClip(sequence: Sequence, clip: Clip, offset: string): XmlElement {
  const { source } = clip;
  const sourceTime = (frames: number): string => time(source.counting, source.startFrame + frames);
  const timept = [0, clip.retimedFrameCount].map((frames) => ({
    '@time': sourceTime(frames),
    '@value': sourceTime(frames * clip.speed),
    '@interp': 'linear',
  }));
  return {
    '@ref': assetId(source),
    '@name': nameOf(clip),
    '@offset': offset,
    '@start': sourceTime(clip.retimedInFrame),
    '@duration': time(sequence, clip.lengthFrames),
    '@srcEnable': source.media.video && !clip.hasVideo ? 'audio' : undefined,
    '@format': ownFormatId(sequence, source),
    '@tcFormat': timecodeFormat(source.counting),
    'conform-rate': conformRate(source),
    timeMap: clip.speed === 1 ? undefined : { timept },
    'adjust-volume': source.isMuted && source.media.audio[0] ? { '@amount': MUTED } : undefined,
  };
}

function pauseMarker({ source: { counting, startFrame }, retimedInFrame }: Clip): XmlElement {
  return { '@start': time(counting, startFrame + retimedInFrame), '@duration': time(counting, 1), '@value': PAUSE };
}

/** The top lane is the storyline. A clip of another hangs below whatever is there at its start, in that one's time. */
function spineOf(sequence: Sequence): XmlElement[] {
  const [top, ...below] = sequence.lanes;
  const waiting = below
    .flatMap(({ clips }, index) => clips.map((clip) => ({ clip, lane: -1 - index })))
    .sort((a, b) => a.clip.offsetFrames - b.clip.offsetFrames);
  let next = 0;
  const connectedTo = (parent: Slot, startFrame: number): XmlElement[] => {
    const first = next;
    while ((waiting[next]?.clip.offsetFrames ?? Infinity) < endOf(parent)) next++;
    return waiting.slice(first, next).map(({ clip, lane }) => {
      const offset = time(sequence, startFrame + clip.offsetFrames - parent.offsetFrames);
      return { ...assetClip(sequence, clip, offset), '@lane': lane };
    });
  };
  return withGaps(top?.clips ?? [], sequence.lengthFrames).map((slot) => {
    const offset = time(sequence, slot.offsetFrames);
    if (isClip(slot)) {
      const connected = connectedTo(slot, slot.source.startFrame + slot.retimedInFrame);
      // The DTD wants markers after connected clips.
      const marker = slot.isPause ? pauseMarker(slot) : undefined;
      const transition = slot.dissolveFrames && {
        '@name': DISSOLVE,
        '@offset': offset,
        '@duration': time(sequence, slot.dissolveFrames),
        'filter-video': { '@ref': DISSOLVE_EFFECT['@id'], '@name': DISSOLVE },
      };
      return { transition, 'asset-clip': { ...assetClip(sequence, slot, offset), 'asset-clip': connected, marker } };
    }
    const gap = { '@name': 'Gap', '@offset': offset, '@start': '0s', '@duration': time(sequence, slot.lengthFrames) };
    return { gap: { ...gap, 'asset-clip': connectedTo(slot, 0) } };
  });
}

/** FCPXML 1.10, for Final Cut Pro and Resolve. */
export function writeFcpxml(sequence: Sequence): string {
  const audio = sequence.sources.flatMap(({ media, isMuted }) => (isMuted ? [] : media.audio));
  const sampleRate = SEQUENCE_SAMPLE_RATES.find((rate) => rate === audio[0]?.sampleRate) ?? 48_000;
  const widest = Math.max(0, ...audio.map(({ channels }) => channels));
  const content = {
    '@format': TIMELINE_FORMAT,
    '@duration': time(sequence, sequence.lengthFrames),
    '@tcStart': '0s',
    '@tcFormat': timecodeFormat(sequence),
    // The DTD allows mono, but Final Cut rejects it on a sequence.
    '@audioLayout': widest > 2 ? 'surround' : 'stereo',
    '@audioRate': `${sampleRate / 1000}k`,
    spine: { '#children': spineOf(sequence) },
  };
  const event = { '@name': 'hushcut', project: { '@name': sequence.name, sequence: content } };
  return writeXml({ fcpxml: { '@version': '1.10', resources: resourcesOf(sequence), library: { event } } }, 'fcpxml');
}
