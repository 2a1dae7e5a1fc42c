import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { getRequestListener } from '@hono/node-server';
import { serveStatic } from '@hono/node-server/serve-static';
import { HushcutError } from '@hushcut/core';
import { ReadError } from '@hushcut/timeline';
import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { secureHeaders } from 'hono/secure-headers';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import open from 'open';
import { $ZodError, prettifyError } from 'zod/v4/core';
import { EditStore } from './edit-store.js';
import { ownPageOnly, withKey } from './http.js';
import { openBookends, openNamed } from './named.js';
import { apiRoutes, type RouteOptions } from './routes.js';
import { FOLDERS, Workspace } from './workspace.js';

export interface ServerOptions extends RouteOptions {
  /** 0 for any free one. Default: the usual one, or any free one if that is taken. */
  readonly port?: number;
  readonly pageFolder: string;
  readonly editsFolder?: string;
  /** Given this, every request to the API needs it as `?key=`. */
  readonly key?: string;
  /** For all uploads together. */
  readonly maxDiskBytes?: number;
}

export interface RunningServer {
  readonly url: string;
  /** What to open in a browser: with the key, and the named file. */
  readonly address: string;
  /** Stops every job, and deletes every upload and what was made from it. */
  close(): Promise<void>;
}

const USUAL_PORT = 4173;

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
  return error instanceof $ZodError || error instanceof ReadError ? 400 : 500;
}

async function listen(workspace: Workspace, options: ServerOptions): Promise<RunningServer> {
  const { port, pageFolder, key, editsFolder = join(FOLDERS.data, 'edits') } = options;
  const store = new EditStore(editsFolder);
  const named = await openNamed(workspace, store, options);
  const app = new Hono()
    .use(secureHeaders({ contentSecurityPolicy, strictTransportSecurity: false }), ownPageOnly)
    .use('/api/*', withKey(key))
    .route('/api', apiRoutes(workspace, store, await openBookends(workspace, options), named, options))
    .get('*', serveStatic({ root: pageFolder }))
    .notFound((c) => c.json({ error: 'There is nothing at this address.' }, 404))
    .onError((error, c) => {
      const message = error instanceof $ZodError ? prettifyError(error) : error.message;
      return c.json({ error: workspace.reword(message) }, statusOf(error));
    });
  // Node would otherwise give a long upload five minutes.
  const server = createServer({ requestTimeout: 0 }, getRequestListener(app.fetch));
  await once(server.listen(port ?? USUAL_PORT, '127.0.0.1'), 'listening').catch((cause: NodeJS.ErrnoException) => {
    if (cause.code !== 'EADDRINUSE') throw cause;
    if (port === undefined) return once(server.listen(0, '127.0.0.1'), 'listening');
    throw new Error(`port ${port} is in use.\nChoose another with --port, or 0 for any free one.`, { cause });
  });
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  return {
    url,
    address: url + (key ? `/?key=${key}` : '') + (named ? `#${named.recording.id}` : ''),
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

/** Starts the server for a person at this machine. */
export async function launch(options: ServerOptions & { opensBrowser: boolean }): Promise<RunningServer> {
  const server = await startServer({ ...options, key: randomBytes(16).toString('hex') });
  // Where there is no browser, the printed address serves.
  if (options.opensBrowser) open(server.address).catch(() => {});
  return server;
}
