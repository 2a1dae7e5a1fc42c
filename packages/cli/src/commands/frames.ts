import { mkdir } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { type ReservedOutput, readCutList, reserveOutput } from '@hushcut/core';
import { openVideo, type Video } from '@hushcut/frames';
import { encodePictures, type PictureOptions, squarePixelFilters } from '../frames/pictures.js';
import { chooseFrames } from '../frames/sampling.js';
import type { Invocation } from '../invocation.js';
import { withInput } from '../options/input.js';
import type { FramesFlags } from '../options/lists.js';
import { CliError, refuse } from '../process/exit.js';

const MAX_SHEET_FRAMES = 400;
const SHEET_SIZE = { shorterSide: 180 };
const NPY_PREAMBLE_BYTES = 10;

/** In the order given. Only an order that is not the video's own needs them all in memory. */
async function* pixels(video: Video, indices: readonly number[]): AsyncGenerator<Buffer> {
  if (indices.every((index, place) => index > (indices[place - 1] ?? -1))) {
    for await (const { data } of video.frames(indices)) yield data;
  } else {
    yield (await video.getBatch(indices)).data;
  }
}

/** A uint8 array in NumPy's format 1.0, whose data must start at a multiple of 64. */
async function* npyArray(video: Video, indices: readonly number[]): AsyncGenerator<Buffer> {
  const shape = [indices.length, video.height, video.width, 3];
  const dictionary = `{'descr': '|u1', 'fortran_order': False, 'shape': (${shape.join(', ')}), }`;
  const length = Math.ceil((NPY_PREAMBLE_BYTES + dictionary.length + 1) / 64) * 64 - NPY_PREAMBLE_BYTES;
  const header = Buffer.from(`\x93NUMPY\x01\x00..${dictionary.padEnd(length - 1)}\n`, 'latin1');
  header.writeUInt16LE(length, 8);
  yield header;
  yield* pixels(video, indices);
}

/** The filter that lays frames out as a contact sheet. */
function tileFilter(count: number, wantedColumns = Math.ceil(Math.sqrt(count))): string {
  if (count > MAX_SHEET_FRAMES) {
    refuse(`a contact sheet holds ${MAX_SHEET_FRAMES} frames, not ${count}.\nChoose fewer, or name a folder with -o.`);
  }
  const columns = Math.min(count, wantedColumns);
  return `tile=${columns}x${Math.ceil(count / columns)}:nb_frames=${count}:padding=4`;
}

async function savePictures(
  video: Video,
  indices: readonly number[],
  folder: string,
  reserve: (path: string) => Promise<ReservedOutput>,
  options: PictureOptions,
): Promise<void> {
  await mkdir(folder, { recursive: true }).catch(({ code }: NodeJS.ErrnoException) => {
    throw new CliError(`cannot make the folder ${folder} (${code}).\nChoose another with -o.`);
  });
  const rising = [...new Set(indices)].sort((a, b) => a - b);
  const files: ReservedOutput[] = [];
  for (const index of rising) {
    files.push(await reserve(join(folder, `frame-${`${index}`.padStart(6, '0')}.${options.isJpeg ? 'jpg' : 'png'}`)));
  }
  let place = 0;
  for await (const picture of encodePictures(video, pixels(video, rising), options))
    await files[place++]?.save(picture);
}

async function saveFrames(input: string, flags: FramesFlags, { reporter, signal }: Invocation): Promise<void> {
  const { output, overwrite } = flags;
  const extension = /[\\/]$/.test(output) ? '' : extname(output).toLowerCase();
  const isSheet = /^\.(png|jpe?g)$/.test(extension);
  if (extension && !isSheet && extension !== '.npy') {
    refuse(`-o takes a .png, .jpg or .npy file, or a folder: for one named so, write ${output}/`);
  }
  const reserve = (path: string): Promise<ReservedOutput> => reserveOutput(path, { overwrite, inputs: [input] });
  const file = extension ? await reserve(output) : undefined;
  const reading = { inputs: [input], signal, onMessage: reporter.message };
  const cutList = flags.cuts === undefined ? undefined : await readCutList(flags.cuts, reading);
  const isOneFrame = (flags.count ?? flags.indices?.length) === 1;
  const resize = flags.size ?? (isSheet && !isOneFrame ? SHEET_SIZE : undefined);
  const video = await openVideo(input, { resize, signal, onLog: (text) => reporter.message({ level: 'debug', text }) });
  try {
    const indices = chooseFrames(video.timestamps(), flags, cutList);
    const filters = resize && 'width' in resize ? [] : squarePixelFilters(video);
    if (isSheet) filters.push(tileFilter(indices.length, flags.columns));
    const options = { isJpeg: (extension || flags.format || '').includes('jp'), filters, signal };
    if (!file) await savePictures(video, indices, output, reserve, options);
    else await file.save(isSheet ? encodePictures(video, pixels(video, indices), options) : npyArray(video, indices));
    reporter.summary(`Wrote ${indices.length} frame${indices.length === 1 ? '' : 's'} to ${output}`);
  } finally {
    await video.close();
  }
}

/** `hushcut frames INPUT`. */
export const run = (operands: string[], flags: FramesFlags, invocation: Invocation): Promise<void> =>
  withInput(operands, flags, ({ options: { input } }) => {
    if (typeof input !== 'string') refuse('frames needs to seek: give a file or a URL, not stdin.');
    if (flags.count || flags.indices || flags.every) return saveFrames(input, flags, invocation);
    refuse('say which frames: --count 16, --indices 0,5,-1 or --every 2s.');
  });
