import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { serveStatic } from '@hono/node-server/serve-static';
import { HushcutError } from '@hushcut/core';
import { ReadError } from '@hushcut/timeline';
import { Hono } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { secureHeaders } from 'hono/secure-headers';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { prettifyError, ZodError } from 'zod';
import { ownPageOnly } from './http.js';
import { apiRoutes, type Limits } from './routes.js';
import { Workspace } from './workspace.js';

export interface ServerOptions extends Partial<Limits> {
  /** 0 for any free one. */
  readonly port: number;
  readonly pageFolder: string;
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

/** Listens on loopback. `close` stops every job and deletes every upload and result. */
export async function startServer(options: ServerOptions): Promise<{ url: string; close: () => Promise<void> }> {
  const { port, pageFolder, maxUploadBytes = 20e9, maxRenders = 2 } = options;
  const workspace = new Workspace();
  const app = new Hono()
    .use(secureHeaders({ contentSecurityPolicy, strictTransportSecurity: false }), ownPageOnly)
    .route('/api', apiRoutes(workspace, { maxUploadBytes, maxRenders }))
    .get('*', serveStatic({ root: pageFolder }))
    .notFound((c) => c.json({ error: 'There is nothing at this address.' }, 404))
    .onError((error, c) => {
      const message = error instanceof ZodError ? prettifyError(error) : error.message;
      return c.json({ error: workspace.reword(message) }, statusOf(error));
    });
  // Node would otherwise give a long upload five minutes.
  const server = createServer({ requestTimeout: 0 }, getRequestListener(app.fetch));
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () => {
      server.close().closeAllConnections();
      return workspace.close();
    },
  };
}
