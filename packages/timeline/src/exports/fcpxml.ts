import type { Clip } from './clips.js';
import { fileUrl } from './file-url.js';
import { countChannels } from './media.js';
import type { Sequence } from './sequence.js';
import type { Counting } from './timecode.js';
import { writeXml, type XmlElement } from './xml.js';

/** The only rates that the DTD allows a sequence. An asset may have any. */
const SEQUENCE_SAMPLE_RATES = [32_000, 44_100, 48_000, 88_200, 96_000, 176_400, 192_000];
const FIELD_ORDER = { top: 'upper first', bottom: 'lower first' };

function time({ rate }: Sequence, frames: number): string {
  if (frames === 0) return '0s';
  // Only the end of a time map can fall inside a frame.
  const scale = Number.isInteger(frames) ? 1 : 1000;
  return `${Math.round(frames * scale) * rate.den}/${rate.num * scale}s`;
}

const timecodeFormat = ({ isDropFrame }: Counting): string => (isDropFrame ? 'DF' : 'NDF');

function resourcesOf(sequence: Sequence): XmlElement {
  const { width, height, sampleAspect, firstField } = sequence.picture;
  const { path, video, audio } = sequence.media;
  const format = {
    '@id': 'r1',
    '@frameDuration': time(sequence, 1),
    '@fieldOrder': firstField && FIELD_ORDER[firstField],
    '@width': width,
    '@height': height,
    '@paspH': sampleAspect?.num,
    '@paspV': sampleAspect?.den,
  };
  const asset = {
    '@id': 'r2',
    '@name': sequence.name,
    '@start': time(sequence, sequence.sourceStartFrame),
    '@duration': time(sequence, sequence.sourceFrameCount),
    ...(video && { '@hasVideo': 1, '@format': 'r1', '@videoSources': 1 }),
    ...(audio[0] && {
      '@hasAudio': 1,
      '@audioSources': audio.length,
      '@audioChannels': countChannels(audio),
      '@audioRate': audio[0].sampleRate,
    }),
    'media-rep': { '@kind': 'original-media', '@src': fileUrl(path) },
  };
  return { format, asset };
}

/** An asset-clip brings every video and audio component of its asset. */
function assetClip(sequence: Sequence, clip: Clip): XmlElement {
  const sourceTime = (frames: number): string => time(sequence, sequence.sourceStartFrame + frames);
  const timept = [0, clip.retimedFrameCount].map((frames) => ({
    '@time': sourceTime(frames),
    '@value': sourceTime(frames * clip.speed),
    '@interp': 'linear',
  }));
  return {
    '@ref': 'r2',
    '@name': sequence.name,
    '@offset': time(sequence, clip.offsetFrames),
    '@start': sourceTime(clip.retimedInFrame),
    '@duration': time(sequence, clip.lengthFrames),
    '@tcFormat': timecodeFormat(sequence.sourceCounting),
    timeMap: clip.speed === 1 ? undefined : { timept },
  };
}

/** FCPXML 1.10, for Final Cut Pro and Resolve. */
export function writeFcpxml(sequence: Sequence): string {
  const { audio } = sequence.media;
  const sampleRate = SEQUENCE_SAMPLE_RATES.find((rate) => rate === audio[0]?.sampleRate) ?? 48_000;
  const widest = Math.max(0, ...audio.map(({ channels }) => channels));
  const content = {
    '@format': 'r1',
    '@duration': time(sequence, sequence.lengthFrames),
    '@tcStart': '0s',
    '@tcFormat': timecodeFormat(sequence),
    // The DTD allows mono, but Final Cut rejects it on a sequence.
    '@audioLayout': widest > 2 ? 'surround' : 'stereo',
    '@audioRate': `${sampleRate / 1000}k`,
    spine: { 'asset-clip': sequence.clips.map((clip) => assetClip(sequence, clip)) },
  };
  const event = { '@name': 'hushcut', project: { '@name': sequence.name, sequence: content } };
  return writeXml({ fcpxml: { '@version': '1.10', resources: resourcesOf(sequence), library: { event } } }, 'fcpxml');
}
