import type { VideoIndex } from '@hushcut/ffmpeg/internal';
import { FLICKS_PER_SECOND } from '@hushcut/timeline';
import { SCALER_FLAGS, type Settings } from './options.js';
import type { Opening, Reading } from './runner.js';

/** Added to the times that go through NUT, which has no negative ones. */
export const ORIGIN_SECONDS = 10_000;
export const TRIAL_FRAMES = 6;
const ORIGIN_FLICKS = ORIGIN_SECONDS * FLICKS_PER_SECOND;
const TIMED_RAW_VIDEO = ['-c:v', 'rawvideo', '-enc_time_base', `1:${FLICKS_PER_SECOND}`];
const NUT_OUTPUT = ['-map_metadata', '-1', '-map_chapters', '-1', '-write_index', '0', '-f', 'nut', 'pipe:1'];

/** The timestamp, in flicks, under which a frame passes through a seeking decoder. Even, as only lead-in is odd. */
export function shownFlicks(seconds: number): number {
  return ORIGIN_FLICKS + 2 * Math.round((seconds * FLICKS_PER_SECOND) / 2);
}

/** Turns frames upright and applies the user's filter. These cannot follow a change of size, so the first undoes it. */
function editFilters({ stream, uprightFilters }: VideoIndex, filter: string | undefined): string[] {
  const edits = [...uprightFilters, ...(filter ? [filter] : [])];
  return edits.length > 0 ? [`scale=${stream.width}:${stream.height}:flags=bicubic`, ...edits] : [];
}

/** From a decoded frame to the bytes that are handed out. One scaler changes both size and format, as in ffmpeg. */
function pictureFilters({ source, settings, size: { width, height } }: Reading): string[] {
  const edits = editFilters(source, settings.filter);
  // Chroma that is halved one way only cannot be transposed, so a plain decode converts to its final format first.
  const isLopsided = /422|440|411/.test(source.stream.pixelFormat ?? '');
  const isTransposed = source.uprightFilters.some((filter) => filter.includes('transpose'));
  return [
    ...(isLopsided && isTransposed ? edits.toSpliced(1, 0, `format=${settings.pixelFormat}`) : edits),
    `scale=${width}:${height}:flags=${SCALER_FLAGS[settings.resize?.algorithm ?? 'bicubic']}`,
    `format=${settings.pixelFormat}`,
  ];
}

function decoderArgs({ threads, hwaccel }: Settings): string[] {
  return [
    // Rebuilding the filters at a change of size would set their count of frames back to zero.
    ...['-noautorotate', '-reinit_filter', '0', '-threads', `${threads}`],
    ...(hwaccel ? ['-hwaccel', hwaccel] : []),
  ];
}

function fromStart({ source, settings }: Opening, filters: readonly string[]): string[] {
  return [
    ...[...decoderArgs(settings), ...source.inputArgs, '-map', `0:${source.stream.index}`],
    ...['-vf', filters.join(), ...source.passthroughArgs],
  ];
}

/** Decodes from the start, to bare frames. `firstSeconds` is the time of the video's first frame. */
export function sequentialArgs(reading: Reading, selection: readonly string[], firstSeconds: number): string[] {
  const firstFlicks = Math.round(firstSeconds * FLICKS_PER_SECOND);
  const filters = [
    // Left alone, ffmpeg counts the time of MPEG-TS from the earliest stream that it reads.
    ...(reading.settings.filter ? [`settb=1/${FLICKS_PER_SECOND}`, `setpts=PTS-STARTPTS+(${firstFlicks})`] : []),
    ...selection,
    ...pictureFilters(reading),
    // Even a muxer that stores no timestamps complains of ones that repeat.
    ...['settb=1', 'setpts=N'],
  ];
  return [...fromStart(reading, filters), '-f', 'rawvideo', 'pipe:1'];
}

/** Decodes from the start, to a line of text for each frame. */
export function countingArgs(opening: Opening, maxFrames?: number): string[] {
  return [
    ...fromStart(opening, ['scale=16:16:flags=neighbor']),
    ...(maxFrames ? ['-frames:v', `${maxFrames}`] : []),
    ...[...TIMED_RAW_VIDEO, '-f', 'framecrc', 'pipe:1'],
  ];
}

/** Puts blank frames through the edits, at a rate that no filter would keep by chance. A line of text for each. */
export function filterTrialArgs(source: VideoIndex, filter: string): string[] {
  const { pixelFormat = 'yuv420p', sampleAspect: { num, den } = { num: 1, den: 1 } } = source.stream;
  const [fit, ...edits] = editFilters(source, filter);
  const blank = `color=size=16x16:rate=7/11,trim=end_frame=${TRIAL_FRAMES},format=${pixelFormat}`;
  return [
    ...['-f', 'lavfi', '-i', blank, '-vf', [fit, `setsar=${num}/${den}:max=65535`, ...edits].join()],
    ...[...source.passthroughArgs, '-frames:v', `${TRIAL_FRAMES + 1}`, ...TIMED_RAW_VIDEO, '-f', 'framecrc', 'pipe:1'],
  ];
}

/** Copies packets into NUT, at their stored times plus the origin, from a keyframe at or before `fromSeconds`. */
export function readerArgs(source: VideoIndex, fromSeconds: number, maxPackets?: number): string[] {
  return [
    ...(fromSeconds > 0 ? ['-ss', fromSeconds.toFixed(6)] : []),
    ...['-copyts', ...source.inputArgs, '-map', `0:${source.stream.index}`, '-c', 'copy'],
    ...(maxPackets ? ['-frames:v', `${maxPackets}`] : []),
    ...['-output_ts_offset', `${ORIGIN_SECONDS}`, ...NUT_OUTPUT],
  ];
}

/** Decodes picked packets from stdin, and drops the lead-in. The frames come in NUT, whose times say which they are. */
export function seekingArgs(reading: Reading): string[] {
  const { source, settings } = reading;
  const filters = [
    ...["select='not(mod(pts,2))'", `setpts=PTS-${ORIGIN_FLICKS}`],
    ...pictureFilters(reading),
    ...[`settb=1/${FLICKS_PER_SECOND}`, `setpts=PTS+${ORIGIN_FLICKS}`],
  ];
  return [
    // How a decoder hides damage depends on all that it has seen, so only a decode from the start may do that.
    ...['-xerror', '-copyts', ...decoderArgs(settings), ...source.colorArgs],
    ...['-probesize', '32', '-fpsprobesize', '0', '-f', 'nut', '-i', 'pipe:0'],
    ...['-vf', filters.join(), ...source.passthroughArgs, ...TIMED_RAW_VIDEO, ...NUT_OUTPUT],
  ];
}
