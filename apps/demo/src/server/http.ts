import { serveStatic } from '@hono/node-server/serve-static';
import contentDisposition from 'content-disposition';
import type { Context, MiddlewareHandler } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { HTTPException } from 'hono/http-exception';
import { timingSafeEqual } from 'hono/utils/buffer';
import type { ContentfulStatusCode } from 'hono/utils/http-status';

export const BINARY = { 'Content-Type': 'application/octet-stream' };

export function refuse(status: ContentfulStatusCode, message: string): never {
  throw new HTTPException(status, { message });
}

/** Any web site can send requests to this machine, or point a name of its own at it. */
export const ownPageOnly: MiddlewareHandler = (c, next) => {
  const { host = '', origin = `http://${host}` } = c.req.header();
  const isOwn = /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/i.test(host) && origin === `http://${host}`;
  return isOwn ? next() : refuse(403, 'This server answers only its own page.\nOpen the address that it printed.');
};

/** Other users of this machine can reach the port too. A player cannot send a header, so the key is in the query. */
export function withKey(key: string | undefined): MiddlewareHandler {
  return async (c, next) =>
    key === undefined || (await timingSafeEqual(c.req.query('key') ?? '', key))
      ? next()
      : refuse(403, 'This address lacks the key of the running hushcut.\nOpen the whole address that it printed.');
}

export const smallBody = bodyLimit({ maxSize: 16e6, onError: () => refuse(413, 'That cut list is too long.') });

/** The user's name for the file in the request's body. */
export function nameOf(c: Context, fallback: string): string {
  const path = (c.req.query('name') ?? '').replace(/\p{Cc}/gu, ' ');
  const name = path.split(/[/\\]/).at(-1) || fallback;
  return name.length > 255 ? refuse(400, 'That file name is too long.\nRename the file.') : name;
}

export const bytesOf = async (c: Context): Promise<Uint8Array> => new Uint8Array(await c.req.arrayBuffer());

export const readJson = (c: Context): Promise<object> =>
  c.req.json().catch(() => refuse(400, 'The request is not JSON.'));

export const attachment = (fileName: string): string =>
  contentDisposition(fileName, { fallback: fileName.replace(/[^\w .-]/g, '_') });

/** Sends a file, or the one range of it that a player asks for. */
export async function sendFile(c: Context, file: { path: string; contentType: string }): Promise<Response> {
  // The file's name is the user's, and so says nothing sure of its type.
  const onFound = (): void => c.header('Content-Type', file.contentType);
  c.header('Accept-Ranges', 'bytes');
  c.header('Cache-Control', 'no-cache');
  const missing = (): never => refuse(404, 'That file is gone.\nOpen it again.');
  const response = (await serveStatic({ path: file.path, onFound })(c, missing)) as Response;
  return response.status === 416 ? refuse(416, 'That range is outside the file.') : response;
}
