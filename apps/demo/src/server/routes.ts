import { createReadStream } from 'node:fs';
import { parse } from 'node:path';
import type { HttpBindings } from '@hono/node-server';
import { exportCuts } from '@hushcut/core';
import { parseCutList } from '@hushcut/timeline';
import { stringify } from 'devalue';
import { type Context, Hono } from 'hono';
import { Analysis } from './analysis.js';
import { EditStore, editsSchema } from './edit-store.js';
import { attachment, readJson, refuse, sendFile, smallBody } from './http.js';
import { type Preview, Previews } from './previews.js';
import { renderRoutes } from './render-routes.js';
import { exportBody, measurementsQuery, motionQuery, thumbnailQuery, trackQuery } from './schemas.js';
import type { Source } from './source.js';
import { checkSize, receive } from './upload.js';
import type { Workspace } from './workspace.js';

export interface RouteOptions {
  readonly maxUploadBytes: number;
  /** How many renders may run at once. */
  readonly maxRenders: number;
  readonly examplePath: string | URL;
  readonly editsFolder: string;
}

const BINARY = { 'Content-Type': 'application/octet-stream' };
const SUFFIXES: Readonly<Record<string, string>> = { audacity: 'txt', fcp7: 'xml' };

/** No route takes a path: they reach only `named`, uploads, and what is made from those. */
export function apiRoutes(
  workspace: Workspace,
  named: readonly Source[],
  options: RouteOptions,
): Hono<{ Bindings: HttpBindings }> {
  const api = new Hono<{ Bindings: HttpBindings }>();
  const [analysis, previews, edits] = [
    new Analysis(workspace),
    new Previews(workspace),
    new EditStore(options.editsFolder),
  ];
  const sources = new Map(named.map((source) => [source.recording.id, source]));
  const sourceOf = (c: Context): Source =>
    sources.get(c.req.param('id') ?? '') ?? refuse(404, 'That recording is no longer here.\nOpen it again.');
  const trackOf = (c: Context): number | 'all' => trackQuery.parse(c.req.query()).track;
  const previewOf = (c: Context): Preview => previews.of(sourceOf(c), trackOf(c));

  async function add(c: Context, name: string, body: AsyncIterable<Buffer>): Promise<Response> {
    const source = await receive(workspace, name, body, options.maxUploadBytes);
    sources.set(source.recording.id, source);
    return c.json(source.recording);
  }

  api.post('/recordings', (c) => {
    checkSize(Number(c.req.header('content-length') ?? 0), options.maxUploadBytes);
    const name =
      (c.req.query('name') ?? '')
        .replace(/\p{Cc}/gu, ' ')
        .split(/[/\\]/)
        .at(-1) || 'recording';
    if (name.length > 255) refuse(400, 'That file name is too long.\nRename the file.');
    // The connection must outlive a refusal, to carry it.
    return add(c, name, c.env.incoming.iterator({ destroyOnReturn: false }));
  });
  api.post('/recordings/example', (c) => add(c, 'talk.mp4', createReadStream(options.examplePath)));
  api.get('/recordings/:id', (c) => c.json(sourceOf(c).recording));
  api.get('/recordings/:id/media', (c) => sendFile(c, sourceOf(c)));
  api.get('/recordings/:id/frames', async (c) => c.body(await analysis.frameTimes(sourceOf(c)), 200, BINARY));

  api.get('/recordings/:id/measurements', async (c) => {
    const { track, voice, motion, area } = measurementsQuery.parse(c.req.query());
    const source = sourceOf(c);
    const [sound, picture] = await Promise.all([
      analysis.sound(source, track, voice === '1'),
      motion === '1' ? analysis.picture(source, area) : undefined,
    ]);
    return c.text(stringify({ ...sound, motion: picture?.motion }));
  });

  api.get('/recordings/:id/levels', async (c) => {
    const { track, auto } = trackQuery.parse(c.req.query());
    return c.body(await analysis.levels(sourceOf(c), track, auto === '1'), 200, BINARY);
  });

  api.get('/recordings/:id/thumbnail', async (c) => {
    const jpeg = await analysis.thumbnail(sourceOf(c), thumbnailQuery.parse(c.req.query()).at);
    return c.body(jpeg, 200, { 'Content-Type': 'image/jpeg', 'Cache-Control': 'private, max-age=86400' });
  });

  api.post('/recordings/:id/export', smallBody, async (c) => {
    const { path, recording } = sourceOf(c);
    const request = exportBody.parse(await readJson(c));
    const warnings: string[] = [];
    const text = await workspace.queue((signal) =>
      exportCuts({
        ...request,
        input: path,
        mediaPath: recording.path ?? recording.name,
        signal,
        onMessage: ({ level, text }) => {
          if (level === 'warning') warnings.push(workspace.reword(text));
        },
      }),
    );
    return c.body(text, 200, {
      ...BINARY,
      'Content-Disposition': attachment(`${parse(recording.name).name}.${SUFFIXES[request.format] ?? request.format}`),
      'X-Warnings': encodeURIComponent(JSON.stringify(warnings)),
    });
  });

  api.get('/recordings/:id/voice', async (c) => c.json(await analysis.voice(sourceOf(c), trackOf(c))));
  api.get('/recordings/:id/motion', async (c) =>
    c.json(await analysis.motion(sourceOf(c), motionQuery.parse(c.req.query()).area)),
  );

  api.get('/recordings/:id/preview', (c) => c.json(previewOf(c).state));
  api.get('/recordings/:id/preview/file', (c) => {
    const preview = previewOf(c);
    return preview.state.type === 'ready' ? sendFile(c, preview) : refuse(409, 'The preview is not ready.');
  });

  api.get('/recordings/:id/edits', async (c) => c.json(await edits.read(sourceOf(c))));
  api.put('/recordings/:id/edits', smallBody, async (c) => {
    await edits.write(sourceOf(c), editsSchema.parse(await readJson(c)));
    return c.body(null, 204);
  });

  api.post('/cut-lists/:id?', smallBody, async (c) => {
    const warnings: string[] = [];
    const cutList = parseCutList(new Uint8Array(await c.req.arrayBuffer()), {
      recording: c.req.param('id') ? sourceOf(c).listed : undefined,
      onWarning: (text) => warnings.push(text),
    });
    return c.json({ cutList, warnings });
  });

  return api.route('/', renderRoutes(workspace, sourceOf, options.maxRenders));
}
