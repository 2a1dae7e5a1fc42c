import { createReadStream } from 'node:fs';
import type { HttpBindings } from '@hono/node-server';
import { exportCuts } from '@hushcut/core';
import { EXPORT_FORMATS, parseCutList } from '@hushcut/timeline';
import { omit } from 'es-toolkit';
import { type Context, Hono } from 'hono';
import * as z from 'zod';
import { arranging, type Bookends, cutList, exportName } from '../api.js';
import { Analysis } from './analysis.js';
import type { EditStore } from './edit-store.js';
import { attachment, BINARY, bytesOf, nameOf, readJson, sendFile, smallBody } from './http.js';
import { measuringRoutes } from './measuring-routes.js';
import type { Named } from './named.js';
import { pictureRoutes } from './pictures.js';
import { previewRoutes } from './previews.js';
import { renderRoutes } from './render-routes.js';
import { arrange } from './several.js';
import type { OfRecording, Source } from './source.js';
import { storedRoutes } from './stored-routes.js';
import { transcribingRoutes } from './transcribing.js';
import { checkSize, receive } from './upload.js';
import type { Workspace } from './workspace.js';

export interface RouteOptions extends Named {
  readonly maxUploadBytes?: number;
  /** How many renders may run at once. */
  readonly maxRenders?: number;
  readonly examplePath?: string | URL;
  readonly cacheFolder?: string;
}

const EXAMPLE = new URL('../../../../examples/talk.mp4', import.meta.url);
const exportRequest = z.object({
  cutList,
  format: z.enum(EXPORT_FORMATS),
  countFrom: z.enum(['timecode', 'zero']).optional(),
  dissolveSeconds: z.number().optional(),
});

/** The settings hold for any recording, but these only for the one that was named. */
const OWN = ['chapters', 'keep', 'cut', 'struck', 'marking', 'cutList', 'audioTracks'] as const;

/** No route takes a path: they reach only what was named, uploads, and what is made from those. */
export function apiRoutes(
  workspace: Workspace,
  store: EditStore,
  bookends: Bookends,
  named: Source | undefined,
  { start, maxUploadBytes = 20e9, maxRenders = 2, examplePath = EXAMPLE, cacheFolder, transcribe }: RouteOptions,
): Hono<OfRecording> {
  const api = new Hono<OfRecording>();
  const analysis = new Analysis(workspace, cacheFolder);
  const sourceOf = (c: Context): Source => workspace.sourceOf(c.req.param('id'));
  const describe = (c: Context, { recording }: Source): Response =>
    c.json({ ...recording, bookends, start: recording.start ?? (start && omit(start, OWN)) });
  const add = async (c: Context, name: string, body: AsyncIterable<Buffer>): Promise<Response> =>
    describe(c, await receive(workspace, name, body, maxUploadBytes, c.req.query('mute') !== '1'));

  api.post('/recordings', (c) => {
    checkSize(Number(c.req.header('content-length') ?? 0), maxUploadBytes);
    // The connection must outlive a refusal, to carry it.
    return add(c, nameOf(c, 'recording'), (c.env as HttpBindings).incoming.iterator({ destroyOnReturn: false }));
  });
  api.post('/recordings/example', (c) => add(c, 'talk.mp4', createReadStream(examplePath)));
  api.post('/recordings/arranged', smallBody, async (c) =>
    describe(c, await arrange(workspace, store, arranging.parse(await readJson(c)))),
  );
  api.use('/recordings/:id/*', (c, next) => {
    c.set('source', sourceOf(c));
    return next();
  });
  api.get('/recordings/:id', (c) => describe(c, c.var.source));
  api.get('/recordings/:id/media', (c) => sendFile(c, c.var.source));

  api.post('/cut-lists/:id?', smallBody, async (c) => {
    const warnings: string[] = [];
    const list = parseCutList(await bytesOf(c), {
      recording: c.req.param('id') ? sourceOf(c).listed : undefined,
      onWarning: (text) => warnings.push(text),
    });
    return c.json({ cutList: list, warnings });
  });

  api.post('/recordings/:id/export', smallBody, async (c) => {
    const { source } = c.var;
    const { several } = source.recording;
    const request = exportRequest.parse(await readJson(c));
    const { files, parts } = several ? await analysis.sound(source, 'all') : {};
    const warnings: string[] = [];
    const text = await workspace.queue((signal) =>
      exportCuts({
        ...request,
        ...(several ? { files, parts } : { input: source.path }),
        mediaPath: (path) => workspace.reword(path),
        signal,
        onMessage: ({ level, text }) => {
          if (level === 'warning') warnings.push(workspace.reword(text));
        },
      }),
    );
    return c.body(text, 200, {
      ...BINARY,
      'Content-Disposition': attachment(exportName(source.recording, request.format)),
      'X-Warnings': encodeURIComponent(JSON.stringify(warnings)),
    });
  });

  return api
    .route('/recordings/:id', storedRoutes(store))
    .route('/recordings/:id', transcribingRoutes(workspace, store, named, { start, transcribe }))
    .route('/recordings/:id', measuringRoutes(analysis))
    .route('/recordings/:id', pictureRoutes(analysis))
    .route('/recordings/:id', previewRoutes(analysis))
    .route('/', renderRoutes(workspace, maxRenders));
}
