import { createReadStream } from 'node:fs';
import { parse } from 'node:path';
import type { HttpBindings } from '@hono/node-server';
import { exportCuts } from '@hushcut/core';
import { parseCutList } from '@hushcut/timeline';
import { type Context, Hono } from 'hono';
import type { Recording, Start } from '../api.js';
import { Analysis } from './analysis.js';
import type { EditStore } from './edit-store.js';
import { attachment, BINARY, bytesOf, nameOf, readJson, refuse, sendFile, smallBody } from './http.js';
import { measuringRoutes } from './measuring-routes.js';
import { type Preview, Previews } from './previews.js';
import { renderRoutes } from './render-routes.js';
import { exportBody, previewQuery } from './schemas.js';
import type { Source } from './source.js';
import { storedRoutes } from './stored-routes.js';
import { checkSize, receive } from './upload.js';
import type { Workspace } from './workspace.js';

export interface RouteOptions {
  readonly maxUploadBytes: number;
  /** How many renders may run at once. */
  readonly maxRenders: number;
  readonly examplePath: string | URL;
  readonly cacheFolder: string;
  readonly start: Start | undefined;
}

const SUFFIXES: Readonly<Record<string, string>> = { audacity: 'txt', fcp7: 'xml' };

/** The settings hold for any recording, and the rest only for the one that was named. */
const NO_EDITS = { keep: undefined, cut: undefined, struck: undefined, cutList: undefined, audioTracks: undefined };

/** No route takes a path: they reach only `named`, uploads, and what is made from those. */
export function apiRoutes(
  workspace: Workspace,
  store: EditStore,
  named: Source | undefined,
  options: RouteOptions,
): Hono<{ Bindings: HttpBindings }> {
  const api = new Hono<{ Bindings: HttpBindings }>();
  const analysis = new Analysis(workspace, options.cacheFolder);
  const previews = new Previews(workspace);
  const sources = new Map(named && [[named.recording.id, named]]);
  const sourceOf = (c: Context): Source =>
    sources.get(c.req.param('id') ?? '') ?? refuse(404, 'That recording is no longer here.\nOpen it again.');

  function describe(source: Source): Recording {
    const { start } = options;
    return { ...source.recording, start: start && (source === named ? start : { ...start, ...NO_EDITS }) };
  }

  function previewOf(c: Context): Preview {
    const { track, copy } = previewQuery.parse(c.req.query());
    return previews.of(sourceOf(c), { tracks: track, prefersCopy: copy === '1' });
  }

  async function add(c: Context, name: string, body: AsyncIterable<Buffer>): Promise<Response> {
    const source = await receive(workspace, name, body, options.maxUploadBytes);
    sources.set(source.recording.id, source);
    return c.json(describe(source));
  }

  api.post('/recordings', (c) => {
    checkSize(Number(c.req.header('content-length') ?? 0), options.maxUploadBytes);
    // The connection must outlive a refusal, to carry it.
    return add(c, nameOf(c, 'recording'), c.env.incoming.iterator({ destroyOnReturn: false }));
  });
  api.post('/recordings/example', (c) => add(c, 'talk.mp4', createReadStream(options.examplePath)));
  api.get('/recordings/:id', (c) => c.json(describe(sourceOf(c))));
  api.get('/recordings/:id/media', (c) => sendFile(c, sourceOf(c)));

  api.get('/recordings/:id/preview', (c) => c.json(previewOf(c).state));
  api.get('/recordings/:id/preview/file', (c) => {
    const preview = previewOf(c);
    return preview.state.type === 'ready' ? sendFile(c, preview) : refuse(409, 'The preview is not ready.');
  });

  api.post('/cut-lists/:id?', smallBody, async (c) => {
    const warnings: string[] = [];
    const cutList = parseCutList(await bytesOf(c), {
      recording: c.req.param('id') ? sourceOf(c).listed : undefined,
      onWarning: (text) => warnings.push(text),
    });
    return c.json({ cutList, warnings });
  });

  api.post('/recordings/:id/export', smallBody, async (c) => {
    const source = sourceOf(c);
    const { several, path, name } = source.recording;
    const request = exportBody.parse(await readJson(c));
    const { files, parts } = several ? await analysis.sound(source, 'all') : {};
    const warnings: string[] = [];
    const text = await workspace.queue((signal) =>
      exportCuts({
        ...request,
        ...(several ? { files, parts } : { input: source.path, mediaPath: path ?? name }),
        signal,
        onMessage: ({ level, text }) => {
          if (level === 'warning') warnings.push(workspace.reword(text));
        },
      }),
    );
    return c.body(text, 200, {
      ...BINARY,
      'Content-Disposition': attachment(`${parse(name).name}.${SUFFIXES[request.format] ?? request.format}`),
      'X-Warnings': encodeURIComponent(JSON.stringify(warnings)),
    });
  });

  return api
    .route('/recordings/:id', storedRoutes(store, sourceOf))
    .route('/recordings/:id', measuringRoutes(analysis, sourceOf))
    .route('/', renderRoutes(workspace, sourceOf, options.maxRenders));
}
