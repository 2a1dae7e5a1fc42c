import type { StreamInfo } from '@hushcut/ffmpeg';
import { inputFd } from '@hushcut/ffmpeg/internal';
import { retimeSubtitles, type SubtitleFormat, TimeMap, toFlicks } from '@hushcut/timeline';
import type { Container } from '../plan/containers.js';
import { labelArgs } from '../plan/labels.js';
import type { Recording } from '../plan/tracks.js';
import { extract, orWarning } from './extract.js';
import { nameStream } from './names.js';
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
  const shifted = new TimeMap();
  for (const { startFlicks, endFlicks, speed } of map.segments) {
    shifted.extend({ untilFlicks: originFlicks + startFlicks, speed: 0 });
    shifted.extend({ untilFlicks: originFlicks + endFlicks, speed });
  }
  return shifted;
}

/** All the tracks as one small Matroska, so that the source is opened once however many there are. */
function gather(recording: Recording, tracks: readonly StreamInfo[]): Promise<Buffer> {
  const maps = tracks.flatMap(({ index, codec = '' }, place) => [
    ...['-map', `0:${index}`],
    ...[`-c:${place}`, /text$/.test(codec) ? 'srt' : 'copy'],
  ]);
  return extract(recording, [
    ...[...recording.source.args, ...maps, '-map_metadata', '-1', '-map_chapters', '-1'],
    ...['-output_ts_offset', `${ORIGIN_SECONDS}`, '-f', 'matroska'],
  ]);
}

/** Hands the writer each text track, retimed. */
export async function addSubtitles(
  side: SideInputs,
  recording: Recording,
  container: Container,
  tracks: readonly StreamInfo[],
  map: TimeMap,
): Promise<void> {
  const gathered = await orWarning(recording, 'the subtitles', gather(recording, tracks));
  if (!gathered) return;
  const shiftedMap = fromOrigin(map);
  let count = 0;
  for (const [place, track] of tracks.entries()) {
    const format = TEXT_FORMATS.get(track.codec) as SubtitleFormat;
    const name = FFMPEG_FORMATS[format];
    const args = [
      '-copyts',
      '-f',
      'matroska',
      '-i',
      `pipe:${inputFd(0)}`,
      '-map',
      `0:${place}`,
      '-c',
      'copy',
      '-f',
      name,
    ];
    const cues = await orWarning(recording, nameStream('the subtitles', track), extract(recording, args, gathered));
    if (!cues) continue;
    const { subtitles } = container.keeps;
    const codec = subtitles === 'any' || subtitles === name ? 'copy' : `${subtitles}`;
    // A copy keeps each byte, whatever the text's encoding. An encoder fails on anything but UTF-8.
    const encoding = codec === 'copy' ? 'latin1' : 'utf8';
    // The line break keeps a track with no cues left from being an empty file.
    const input = side.add(
      name,
      Buffer.from(`${retimeSubtitles(cues.toString(encoding), format, shiftedMap)}\n`, encoding),
    );
    side.hasSubtitles = true;
    const specifier = `s:${count++}`;
    side.outputArgs.push('-map', `${input}:0`, `-c:${specifier}`, codec, ...labelArgs(track, specifier, container));
  }
}
