import { type AudioStreamInfo, HushcutError, type StreamInfo, type VideoStreamInfo } from '@hushcut/ffmpeg';
import { allEnded, joinSources, readTrackEdges, type TrackEdges } from '@hushcut/ffmpeg/internal';
import { bestPicture, bestSound } from '../../job/best-format.js';
import { checkInputLimits } from '../../job/limits.js';
import { type PartPlace, type PartShape, soundOfParts, subtitlesOfParts } from '../../job/parts.js';
import { distrust, type Part, type Recording, type Tracks } from '../../job/tracks.js';
import { checkPartFits, type PartSound, pictureDifference, soundDifference } from './part-fit.js';
import { layParts } from './part-layout.js';
import { pictureSpan, soundSpan } from './part-spans.js';

const PARTS_PROBED_AT_ONCE = 4;
const MAX_REMNANT_SECONDS = 0.25;

interface Surveyed extends Recording {
  /** Of the video and audio tracks, by their index. */
  readonly edges: ReadonlyMap<number, TrackEdges>;
}

async function survey(recording: Recording): Promise<Surveyed> {
  const { source, probe, tracks, signal, onMessage } = recording;
  const all = [...tracks.video, ...tracks.audio];
  const edges = await readTrackEdges(source, probe, all, { signal, onMessage });
  return { ...recording, edges: new Map(all.map(({ index }, at) => [index, edges[at] as TrackEdges])) };
}

const edgesOf = ({ edges }: Surveyed, { index }: StreamInfo): TrackEdges => edges.get(index) as TrackEdges;
const hasEmptyTrack = ({ edges }: Surveyed): boolean => [...edges.values()].some(({ closing }) => closing.length === 0);

/** A split may leave the last few packets of one track as a part of their own. */
function isRemnant(first: Surveyed, part: Surveyed): boolean {
  const lacksTrack = hasEmptyTrack(part) || part.edges.size < first.edges.size;
  return lacksTrack && (part.probe.format.durationSeconds ?? Infinity) < MAX_REMNANT_SECONDS;
}

function checkPart(first: Surveyed, part: Surveyed): void {
  checkPartFits(first, part);
  if (!hasEmptyTrack(part)) return;
  const cause = `${part.source.name} has a track with nothing in it`;
  throw new HushcutError('INPUT_DAMAGED', `${cause}.\nGet a whole copy of it, or leave it out.`);
}

/** Gives every part the same sound tracks, in the same order. */
function withSoundPaired(parts: readonly Surveyed[]): Surveyed[] {
  const paired = soundOfParts(parts.map(({ tracks }) => tracks.audio));
  return parts.map((part, place) => {
    const standIn = { ...(part.tracks.audio[0] as PartSound), isAbsent: true };
    return { ...part, tracks: { ...part.tracks, audio: paired.map((members) => members[place] ?? standIn) } };
  });
}

function soundCoding(part: Surveyed): string {
  const codings = part.tracks.audio.map((track: PartSound) => {
    const { codec, profile, sampleRate, channels, isAbsent } = track;
    // FLAC's header holds the length, and ADTS has none.
    return [codec, profile, sampleRate, channels, isAbsent, codec === 'flac' ? '' : edgesOf(part, track).headerHash];
  });
  return codings.join();
}

function shapeOf(part: Surveyed, before: Surveyed | undefined): PartShape {
  const { source, probe, tracks } = part;
  const sound = tracks.audio.map((track) => {
    const span = soundSpan(track, edgesOf(part, track), probe, tracks.video.length > 0);
    return source.stream?.omitsZeros ? { ...span, endSeconds: probe.format.durationSeconds ?? span.endSeconds } : span;
  });
  return {
    zeroSeconds: probe.format.startSeconds ?? 0,
    picture: tracks.video[0] && pictureSpan(tracks.video[0], edgesOf(part, tracks.video[0]), probe),
    sound,
    soundsAlike: before !== undefined && soundCoding(before) === soundCoding(part),
    hasEditList: probe.format.name.includes('mp4'),
  };
}

const headersOf = (part: Surveyed): string => part.tracks.video.map((track) => edgesOf(part, track).headerHash).join();

/** Why the packets of a later part's video cannot simply follow those before. */
function videoDoubt(first: Surveyed, part: Surveyed & Part): string | undefined {
  const { source, probe, tracks, shape, place } = part;
  if (!shape.picture) return undefined;
  const difference = pictureDifference(first, part);
  if (difference) return difference;
  if (headersOf(part) !== headersOf(first))
    return `${source.name} and ${first.source.name} have different sequence headers`;
  if (shape.picture.hasLeadIn) return `${source.name} starts with frames that an edit list hides`;
  const isOpen = shape.picture.leadingSeconds < shape.picture.startSeconds;
  if (isOpen) return place.continues ? undefined : `${source.name} starts inside an open group`;
  const doubt = tracks.video.map((stream) => distrust(stream, probe)).find(Boolean);
  return doubt && `in ${source.name}, ${doubt}`;
}

/**
 * The tracks of parts that are paired, each in the best format of any part, so that nothing is scaled or mixed down.
 * Those that the first part lacks are numbered from `nextIndex`.
 */
function joinedTracks(parts: readonly Recording[], nextIndex: number): Tracks {
  const { tracks } = parts[0] as Recording;
  const video = tracks.video.map((_, at) => bestPicture(parts.map((part) => part.tracks.video[at] as VideoStreamInfo)));
  const listened: AudioStreamInfo[] = [];
  const audio = tracks.audio.map((_, at) => {
    const pieceOf = (part: Recording): PartSound => part.tracks.audio[at] as PartSound;
    const holders = parts.filter((part) => !pieceOf(part).isAbsent);
    const holder = holders[0] as Recording;
    const joined = bestSound(holders.map(pieceOf));
    const track = holder === parts[0] ? joined : { ...joined, index: nextIndex + at };
    if (holder.tracks.listened.includes(pieceOf(holder))) listened.push(track);
    return track;
  });
  return { video, audio, listened };
}

function describeJoined(parts: readonly (Surveyed & Part)[]): Pick<Recording, 'probe' | 'tracks'> {
  const [first, ...rest] = parts as [Surveyed & Part, ...(Surveyed & Part)[]];
  const { probe } = first;
  const chapters = parts.flatMap(({ probe: { chapters }, shape, place }) => {
    const shift = first.shape.zeroSeconds + place.offsetSeconds - shape.zeroSeconds;
    return chapters.map(({ startSeconds, endSeconds, ...rest }) => {
      return { ...rest, startSeconds: startSeconds + shift, endSeconds: endSeconds + shift };
    });
  });
  const laterSubtitles: StreamInfo[] = subtitlesOfParts(parts)
    .filter(({ members }) => !members[0])
    .map(({ track }) => track);
  const tracks = joinedTracks(parts, probe.streams.length + laterSubtitles.length);
  const streams = new Map(
    [...probe.streams, ...laterSubtitles, ...tracks.video, ...tracks.audio].map((stream) => [stream.index, stream]),
  );
  const apart = rest.find(({ place }) => !place.continues);
  const joinedProbe = {
    ...probe,
    format: { ...probe.format, durationSeconds: parts.at(-1)?.place.endSeconds },
    streams: [...streams.values()],
    chapters,
    isDurationGuessed: false,
    videoDoubt: probe.videoDoubt ?? rest.map((part) => videoDoubt(first, part)).find(Boolean),
    audioDoubt: apart && `${apart.source.name} was encoded apart from the part before, and is joined to the sample`,
  };
  return { probe: joinedProbe, tracks };
}

/** Runs `probe` on a few parts at a time. */
export async function probeEach<Given, Probed>(
  parts: readonly Given[],
  probe: (part: Given) => Promise<Probed>,
): Promise<Probed[]> {
  const probed: Probed[] = [];
  for (let at = 0; at < parts.length; at += PARTS_PROBED_AT_ONCE) {
    probed.push(...(await allEnded(parts.slice(at, at + PARTS_PROBED_AT_ONCE).map((part) => probe(part)))));
  }
  return probed;
}

/**
 * Describes files as the parts of one recording. `startsSeconds` may give, by a part's index, where its own zero lies on
 * the joined clock. That is rounded to whole frames, and never makes parts overlap: each one's `place` has the outcome.
 */
export async function joinRecordings(
  recordings: readonly Recording[],
  startsSeconds?: readonly (number | undefined)[],
): Promise<Recording> {
  const source = joinSources(recordings.map((part) => part.source));
  const surveyed = await probeEach(recordings, survey);
  const first = surveyed[0] as Surveyed;
  const last = surveyed.at(-1) as Surveyed;
  for (const part of surveyed.slice(0, -1)) checkPart(first, part);
  if (last !== first && isRemnant(first, last)) {
    surveyed.pop();
    const text = `left out ${last.source.name}, which lacks a track and lasts under ${MAX_REMNANT_SECONDS} s.`;
    first.onMessage?.({ level: 'warning', text });
  } else checkPart(first, last);
  const paired = withSoundPaired(surveyed);
  const misfit = paired
    .map((part) => pictureDifference(first, part) ?? soundDifference(paired[0] as Surveyed, part))
    .find(Boolean);
  if (misfit) first.onMessage?.({ level: 'warning', text: `${misfit}, so the parts are encoded to match.` });

  const shapes = paired.map((part, index) => shapeOf(part, paired[index - 1]));
  const places = layParts(shapes, startsSeconds);
  const parts = paired.map((part, index) => {
    return { ...part, shape: shapes[index] as PartShape, place: places[index] as PartPlace };
  });
  const withoutEdges = <Probed extends Surveyed>({ edges: _, ...rest }: Probed): Omit<Probed, 'edges'> => rest;
  const { probe, tracks } = describeJoined(parts);
  checkInputLimits(source.name, probe, tracks);
  return { ...withoutEdges(first), source, probe, tracks, parts: parts.map(withoutEdges) };
}
