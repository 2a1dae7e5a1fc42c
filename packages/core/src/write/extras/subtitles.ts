import type { StreamInfo } from '@hushcut/ffmpeg';
import { type Container, inputFd, labelArgs, nameStream, placeOf } from '@hushcut/ffmpeg/internal';
import { retimeSubtitles, type SubtitleFormat, TimeMap, toFlicks } from '@hushcut/timeline';
import { subtitlesOfParts } from '../../job/parts.js';
import type { Recording } from '../../job/tracks.js';
import { extract, orWarning } from '../../read/extract.js';
import type { SideInputs } from './side-inputs.js';

const TEXT_FORMATS: ReadonlyMap<string | undefined, SubtitleFormat> = new Map([
  ['subrip', 'srt'],
  ['text', 'srt'],
  ['mov_text', 'srt'],
  ['webvtt', 'vtt'],
  ['ass', 'ass'],
  ['ssa', 'ass'],
]);
const FFMPEG_FORMATS = { srt: 'srt', vtt: 'webvtt', ass: 'ass' } as const;

/** Added to every cue while it is extracted, since one may begin before the recording does. */
const ORIGIN_SECONDS = 1000;

export const isTextSubtitle = ({ codec }: StreamInfo): boolean => TEXT_FORMATS.has(codec);

function fromOrigin(map: TimeMap): TimeMap {
  const originFlicks = toFlicks(ORIGIN_SECONDS);
  const shifted = new TimeMap(1, 0, map.introFlicks);
  for (const { startFlicks, endFlicks, speed } of map.segments) {
    shifted.extend({ untilFlicks: originFlicks + startFlicks, speed: 0 });
    shifted.extend({ untilFlicks: originFlicks + endFlicks, speed });
  }
  return shifted;
}

const formatOf = ({ codec }: StreamInfo): SubtitleFormat => TEXT_FORMATS.get(codec) as SubtitleFormat;

/** All the tracks as one small Matroska, so that the source is opened once however many there are. */
function gather(recording: Recording, tracks: readonly StreamInfo[], offsetSeconds = 0): Promise<Buffer> {
  const maps = tracks.flatMap(({ index, codec = '' }, place) => [
    ...['-map', `0:${index}`],
    ...[`-c:${place}`, /text$/.test(codec) ? 'srt' : 'copy'],
  ]);
  return extract(recording, [
    ...[...recording.source.args, ...maps, '-map_metadata', '-1', '-map_chapters', '-1'],
    ...['-output_ts_offset', (ORIGIN_SECONDS + offsetSeconds).toFixed(6), '-f', 'matroska'],
  ]);
}

/** A later part's cues go under the header, and so the styles, of the first. */
function appendCues(earlier: Buffer, later: Buffer, format: SubtitleFormat): Buffer {
  const text = later.toString('latin1');
  const cues = format === 'ass' ? (text.match(/^Dialogue:[^\n]*\n?/gm) ?? []).join('') : text.replace(/^WEBVTT.*/, '');
  return Buffer.concat([earlier, Buffer.from(format === 'ass' ? cues : `\n${cues}`, 'latin1')]);
}

/** The cues of each of `tracks`, in that track's format, from one file or from every part. */
async function readCues(recording: Recording, tracks: readonly StreamInfo[]): Promise<(Buffer | undefined)[]> {
  const joined = recording.parts && subtitlesOfParts(recording.parts);
  const all: (Buffer | undefined)[] = [];
  for (const [number, part] of (recording.parts ?? [recording]).entries()) {
    const pieces = tracks.flatMap((wanted, place) => {
      const piece = joined ? joined.find(({ track }) => track.index === wanted.index)?.members[number] : wanted;
      if (!piece || isTextSubtitle(piece)) return piece ? { piece, place, format: formatOf(wanted) } : [];
      const text = `left out ${nameStream('the subtitles', piece)} of ${part.source.name}, which are not text.`;
      part.onMessage?.({ level: 'warning', text });
      return [];
    });
    if (pieces.length === 0) continue;
    const own = pieces.map(({ piece }) => piece);
    const offsetSeconds = recording.parts?.[number]?.place.offsetSeconds;
    const gathered = await orWarning(part, 'the subtitles', gather(part, own, offsetSeconds));
    if (!gathered) continue;
    for (const [at, { piece, place, format }] of pieces.entries()) {
      const name = FFMPEG_FORMATS[format];
      const input = ['-copyts', '-f', 'matroska', '-i', `pipe:${inputFd(0)}`, '-map', `0:${at}`];
      const args = [...input, '-c', formatOf(piece) === format ? 'copy' : name, '-f', name];
      const cues = await orWarning(part, nameStream('the subtitles', piece), extract(part, args, [gathered]));
      if (cues) all[place] = all[place] ? appendCues(all[place], cues, format) : cues;
    }
  }
  return all;
}

/** Hands the writer each text track, retimed. */
export async function addSubtitles(
  side: SideInputs,
  recording: Recording,
  container: Container,
  tracks: readonly StreamInfo[],
  map: TimeMap,
): Promise<void> {
  const all = await readCues(recording, tracks);
  const shiftedMap = fromOrigin(map);
  let count = 0;
  for (const [place, track] of tracks.entries()) {
    const cues = all[place];
    if (!cues) continue;
    const format = formatOf(track);
    const name = FFMPEG_FORMATS[format];
    const subtitles = placeOf('subtitles', container);
    const codec = subtitles === 'any' || subtitles === name ? 'copy' : `${subtitles}`;
    // A copy keeps each byte, whatever the text's encoding. An encoder fails on anything but UTF-8.
    const encoding = codec === 'copy' ? 'latin1' : 'utf8';
    // The line break keeps a track with no cues left from being an empty file.
    const retimed = `${retimeSubtitles(cues.toString(encoding), format, shiftedMap)}\n`;
    const input = side.add(name, Buffer.from(retimed, encoding));
    side.hasSubtitles = true;
    const specifier = `s:${count++}`;
    side.outputArgs.push('-map', `${input}:0`, `-c:${specifier}`, codec, ...labelArgs(track, specifier, container));
  }
}
