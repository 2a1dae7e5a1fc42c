import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { getRequestListener } from '@hono/node-server';
import { serveStatic } from '@hono/node-server/serve-static';
import { HushcutError } from '@hushcut/core';
import { ReadError } from '@hushcut/timeline';
import envPaths from 'env-paths';
import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { secureHeaders } from 'hono/secure-headers';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { prettifyError, ZodError } from 'zod';
import { ownPageOnly, withKey } from './http.js';
import { apiRoutes, type RouteOptions } from './routes.js';
import { openInPlace } from './upload.js';
import { Workspace } from './workspace.js';

export interface ServerOptions extends Partial<RouteOptions> {
  /** 0 for any free one. */
  readonly port: number;
  readonly pageFolder: string;
  /** A recording to open where it is. Its results are saved beside it. */
  readonly file?: string;
  /** Given this, every request to the API needs it as `?key=`. */
  readonly key?: string;
  /** For uploads and previews together. */
  readonly maxDiskBytes?: number;
}

export interface RunningServer {
  readonly url: string;
  /** What to open in a browser: with the key, and the named file. */
  readonly address: string;
  /** Stops every job, and deletes every upload and what was made from it. */
  close(): Promise<void>;
}

const STATUSES: Partial<Record<HushcutError['code'], ContentfulStatusCode>> = {
  INVALID_OPTION: 400,
  LIMIT_EXCEEDED: 413,
  NOT_MEDIA: 415,
  FFMPEG_NOT_FOUND: 500,
  FFMPEG_FAILED: 500,
};

const contentSecurityPolicy = {
  defaultSrc: ["'self'"],
  // The timeline places its parts with style attributes.
  styleSrc: ["'self'", "'unsafe-inline'"],
  imgSrc: ["'self'", 'data:', 'blob:'],
  mediaSrc: ["'self'", 'blob:'],
  objectSrc: ["'none'"],
  baseUri: ["'none'"],
  formAction: ["'self'"],
  frameAncestors: ["'none'"],
};

function statusOf(error: Error): ContentfulStatusCode {
  if (error instanceof HTTPException) return error.status;
  if (error instanceof HushcutError) return STATUSES[error.code] ?? 422;
  return error instanceof ZodError || error instanceof ReadError ? 400 : 500;
}

async function listen(workspace: Workspace, options: ServerOptions): Promise<RunningServer> {
  const { port, pageFolder, file, key, maxUploadBytes = 20e9, maxRenders = 2 } = options;
  const { examplePath = new URL('../../../../examples/talk.mp4', import.meta.url) } = options;
  const { editsFolder = join(envPaths('hushcut', { suffix: '' }).data, 'edits') } = options;
  const named = file === undefined ? [] : [await openInPlace(workspace, file)];
  const app = new Hono()
    .use(secureHeaders({ contentSecurityPolicy, strictTransportSecurity: false }), ownPageOnly)
    .use('/api/*', withKey(key))
    .route('/api', apiRoutes(workspace, named, { maxUploadBytes, maxRenders, examplePath, editsFolder }))
    .get('*', serveStatic({ root: pageFolder }))
    .notFound((c) => c.json({ error: 'There is nothing at this address.' }, 404))
    .onError((error, c) => {
      const message = error instanceof ZodError ? prettifyError(error) : error.message;
      return c.json({ error: workspace.reword(message) }, statusOf(error));
    });
  // Node would otherwise give a long upload five minutes.
  const server = createServer({ requestTimeout: 0 }, getRequestListener(app.fetch));
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return {
    url,
    address: url + (key ? `/?key=${key}` : '') + (named[0] ? `#${named[0].recording.id}` : ''),
    close: () => {
      server.close().closeAllConnections();
      return workspace.close();
    },
  };
}

/** Listens on loopback. */
export async function startServer(options: ServerOptions): Promise<RunningServer> {
  const workspace = new Workspace(options.maxDiskBytes ?? 30e9);
  return listen(workspace, options).catch(async (error: unknown) => {
    await workspace.close();
    throw error;
  });
}
