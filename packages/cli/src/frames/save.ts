import { mkdir } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { type ReservedOutput, readCutList, reserveOutput } from '@hushcut/core';
import { openVideo, type Video } from '@hushcut/frames';
import type { Invocation } from '../invocation.js';
import { CliError, refuse } from '../process/exit.js';
import { encodePictures, type PictureOptions, squarePixelFilters } from './pictures.js';
import { chooseFrames, type Sampling } from './sampling.js';

const MAX_SHEET_FRAMES = 400;
const SHEET_SIZE = { shorterSide: 180 };
const NPY_PREAMBLE_BYTES = 10;

export interface FramesFlags extends Sampling {
  cuts?: string;
  output: string;
  format?: 'png' | 'jpg' | 'jpeg';
  size?: { shorterSide: number } | { width: number; height: number };
  columns?: number;
  overwrite?: boolean;
}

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

function contactSheet(
  video: Video,
  indices: number[],
  flags: FramesFlags,
  options: PictureOptions,
): AsyncIterable<Buffer> {
  if (indices.length > MAX_SHEET_FRAMES) {
    const step = 'Choose fewer, or name a folder with -o.';
    refuse(`a contact sheet holds ${MAX_SHEET_FRAMES} frames, not ${indices.length}.\n${step}`);
  }
  const columns = Math.min(indices.length, flags.columns ?? Math.ceil(Math.sqrt(indices.length)));
  const tile = `tile=${columns}x${Math.ceil(indices.length / columns)}:nb_frames=${indices.length}:padding=4`;
  return encodePictures(video, pixels(video, indices), { ...options, filters: [...options.filters, tile] });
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

export async function saveFrames(input: string, flags: FramesFlags, { reporter, signal }: Invocation): Promise<void> {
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
    const options = { isJpeg: (extension || flags.format || '').includes('jp'), filters, signal };
    if (file) await file.save(isSheet ? contactSheet(video, indices, flags, options) : npyArray(video, indices));
    else await savePictures(video, indices, output, reserve, options);
    reporter.summary(`Wrote ${indices.length} frame${indices.length === 1 ? '' : 's'} to ${output}`);
  } finally {
    await video.close();
  }
}
