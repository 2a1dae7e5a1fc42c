import { createReadStream } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { HushcutError } from '@hushcut/ffmpeg';
import { ReadError } from '@hushcut/timeline';

// More than any parser takes, so that one sees the excess and refuses it. A device may never end.
const MAX_BYTES = 33 * 2 ** 20;

function unreadable(path: string, cause: NodeJS.ErrnoException): HushcutError {
  if (cause.code === 'ENOENT' || cause.code === 'ENOTDIR') {
    return new HushcutError('INPUT_NOT_FOUND', `${path} does not exist.\nCheck its name and folder.`, { cause });
  }
  const reason = cause.code === 'EISDIR' ? 'it is a folder' : cause.message;
  return new HushcutError('INPUT_UNREADABLE', `cannot read ${path}: ${reason}.\nName a file you may read.`, { cause });
}

/** Reads a small file whole and hands it to `parse`, whose complaints get the file's name. */
export async function readDocument<Result>(path: string, parse: (bytes: Uint8Array) => Result): Promise<Result> {
  const bytes = await buffer(createReadStream(path, { end: MAX_BYTES })).catch((error: NodeJS.ErrnoException) => {
    throw unreadable(path, error);
  });
  try {
    return parse(bytes);
  } catch (cause) {
    if (!(cause instanceof ReadError)) throw cause;
    throw new HushcutError(cause.code, `${path}${cause.line === undefined ? ':' : ','} ${cause.message}`, { cause });
  }
}
