import { createReadStream } from 'node:fs';
import { access, constants, stat } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { isUint8Array } from 'node:util/types';
import { HushcutError, refuse } from '@hushcut/error';
import { readAt, readHead, withFile } from '../file.js';
import { chapterTracksOf, withIndexFirst } from '../mp4/layout.js';
import { type Extent, type Feed, repeatedFeed } from './feed.js';
import { isMediaInput, isWebReadable, type MediaInput, readWebStream } from './media-input.js';
import { overrunFeed } from './overrun.js';
import { ReplayedStream } from './replayed-stream.js';
import { MAX_HEADER_BYTES } from './sound-header.js';

/** The shape of headerless s16le input. */
export interface RawAudio {
  readonly sampleRate: number;
  readonly channels: number;
}

/** An input, as ffmpeg is to open it. */
export interface Source {
  readonly kind: 'file' | 'url' | 'stream' | 'buffer';
  /** For messages. */
  readonly name: string;
  /** Input options, ending in `-i` and the address. */
  readonly args: readonly string[];
  readonly path?: string;
  readonly rawAudio?: RawAudio;
  readonly stream?: Feed;
  /** Of a recording in parts. All but `name` then describe the first. */
  readonly parts?: readonly Source[];
}

const URL_SCHEME = /^(https?|rtmps?|rtsp|srt|ftp|tcp|udp):\/\//i;
const MAX_PARTS = 10_000;
const URL_TIMEOUT_SECONDS = 30;
const NETWORK_PROTOCOLS = 'http,https,httpproxy,rtmp,rtmps,rtp,srt,ftp,tcp,udp,tls,crypto';

/** A playlist can name any address. The list keeps a local one off the network, and a remote one off the disk. */
function inputArgs(protocols: string, address: string, raw: RawAudio | undefined): string[] {
  const format = raw ? ['-f', 's16le', '-ar', `${raw.sampleRate}`, '-ac', `${raw.channels}`] : [];
  return ['-protocol_whitelist', protocols, ...format, '-i', address];
}

/** An input that reaches ffmpeg on its stdin. */
function fed(kind: Source['kind'], name: string, stream: Feed, raw: RawAudio | undefined): Source {
  return { kind, name, args: inputArgs('pipe', 'pipe:0', raw), stream, rawAudio: raw };
}

const fromStream = (name: string, stream: Readable, raw: RawAudio | undefined): Source =>
  fed('stream', name, new ReplayedStream(stream, name), raw);

/** For any file that a job reads. */
export function unreadable(name: string, cause: NodeJS.ErrnoException): HushcutError {
  if (cause.code === 'ENOENT' || cause.code === 'ENOTDIR') {
    return new HushcutError('INPUT_NOT_FOUND', `${name} does not exist.\nCheck the name and the folder.`, { cause });
  }
  const reason =
    cause.code === 'EISDIR'
      ? ': it is a folder.\nName a file'
      : ` (${cause.code}).\nCheck its permissions and its disk`;
  return new HushcutError('INPUT_UNREADABLE', `cannot read ${name}${reason}.`, { cause });
}

async function fromBuffer({ buffer, byteOffset, byteLength }: Uint8Array, raw: RawAudio | undefined): Promise<Source> {
  const name = 'the input buffer';
  if (byteLength === 0) throw new HushcutError('NOT_MEDIA', `${name} is empty.\nCheck what fills it.`);
  const bytes = Buffer.from(buffer, byteOffset, byteLength);
  const parts = withIndexFirst(bytes, name);
  const overrun = await overrunFeed((position, length) => bytes.subarray(position, position + length), byteLength);
  const extent = { head: Buffer.concat(parts, Math.min(byteLength, MAX_HEADER_BYTES)), sizeBytes: byteLength };
  const feed = overrun ?? repeatedFeed(() => parts);
  return fed('buffer', name, { ...feed, extent, chapterTracks: chapterTracksOf(bytes) }, raw);
}

async function fromPath(name: string, raw: RawAudio | undefined): Promise<Source> {
  const path = name.startsWith('file://') ? fileURLToPath(name) : resolve(name);
  const fail = (cause: NodeJS.ErrnoException): Promise<never> => Promise.reject(unreadable(name, cause));
  await access(path, constants.R_OK).catch(fail);
  const stats = await stat(path).catch(fail);
  if (stats.isDirectory()) throw new HushcutError('NOT_MEDIA', `${name} is a folder.\nName a recording in it.`);
  // A named pipe, or a shell's <(…), can be read only once.
  if (!stats.isFile()) return fromStream(name, createReadStream(path), raw);
  if (stats.size === 0)
    throw new HushcutError('NOT_MEDIA', `${name} is empty.\nCheck that it was saved or copied whole.`);
  const read = (position: number, length: number): Promise<Buffer> =>
    withFile(path, 'r', (file) => readAt(file, position, length)).catch(fail);
  const stream = raw ? undefined : await overrunFeed(read, stats.size);
  if (stream) return { ...fed('file', name, stream, raw), path };
  // The prefix keeps a name with a colon or a leading dash from being taken for a protocol or an option.
  return { kind: 'file', name, path, args: inputArgs('file,crypto', `file:${path}`, raw), rawAudio: raw };
}

/** Throws `INVALID_OPTION` for a URL that names no file on this machine. */
export function pathOfUrl(url: URL): string {
  try {
    return fileURLToPath(url);
  } catch (cause) {
    const message = `cannot use this ${url.protocol} URL as a file.\nGive a path or a stream instead.`;
    throw new HushcutError('INVALID_OPTION', message, { cause });
  }
}

export async function openSource(input: MediaInput, raw?: RawAudio): Promise<Source> {
  if (!isMediaInput(input)) refuse('the input must be a path, a URL, a Buffer or a readable stream.');
  if (input instanceof URL) return openSource(URL_SCHEME.test(input.href) ? input.href : pathOfUrl(input), raw);
  if (isUint8Array(input)) return fromBuffer(input, raw);
  if (isWebReadable(input)) return fromStream('the input stream', readWebStream(input), raw);
  if (typeof input !== 'string') return fromStream(input === process.stdin ? 'stdin' : 'the input stream', input, raw);
  if (!URL_SCHEME.test(input)) return fromPath(input, raw);
  const name = input.replace(/\/\/[^/]*@/, '//');
  const address = input.replace(URL_SCHEME, (scheme) => scheme.toLowerCase());
  // Without it, ffmpeg waits for ever on a server that has gone quiet. RTSP has no such option.
  const timeout = address.startsWith('rtsp') ? [] : ['-rw_timeout', `${URL_TIMEOUT_SECONDS * 1e6}`];
  return { kind: 'url', name, args: [...timeout, ...inputArgs(NETWORK_PROTOCOLS, address, raw)], rawAudio: raw };
}

/** Undefined for a named pipe or a device, as opening one would wait for its writer. */
export async function openUnlessPipe(path: string): Promise<Source | undefined> {
  const stats = await stat(path).catch(() => undefined);
  return stats && !stats.isFile() && !stats.isDirectory() ? undefined : openSource(path);
}

/** Opens the files that are the parts of one recording. */
export async function openParts(paths: readonly string[], raw?: RawAudio): Promise<Source> {
  if (raw) refuse('headerless sound cannot be joined.\nGive the parts as WAV, or one after another in a stream.');
  if (paths.length > MAX_PARTS) {
    const message = `there are ${paths.length} parts; the limit is ${MAX_PARTS}.\nJoin fewer.`;
    throw new HushcutError('LIMIT_EXCEEDED', message);
  }
  const parts: Source[] = [];
  for (const path of paths) {
    const part = await openUnlessPipe(path);
    if (part?.kind === 'file') parts.push(part);
    else refuse(`${part?.name ?? path} is not a file, and only files can be joined.\nSave it as one first.`);
  }
  return joinSources(parts);
}

/** One source for files that are open. */
export function joinSources(parts: readonly Source[]): Source {
  const first = parts[0] ?? refuse('there are no parts to join.\nName at least one.');
  const names = parts.map(({ name }) => name);
  return { ...first, name: (names.length > 2 ? [names[0], '…', names.at(-1)] : names).join(' + '), parts };
}

/** Whether a pass that has given up on it can begin again. A URL may have moved on by then. */
export const isRewindable = ({ kind }: Source): boolean => kind === 'file' || kind === 'buffer';

/** Call once the source has been read. Unknown for a URL. */
export async function extentOf({ path, stream }: Source): Promise<Extent | undefined> {
  if (!path) return stream?.extent;
  return withFile(path, 'r', async (file) => ({ head: await readHead(file), sizeBytes: (await file.stat()).size }));
}
