import { createReadStream } from 'node:fs';
import { parse } from 'node:path';
import type { HttpBindings } from '@hono/node-server';
import { exportCuts } from '@hushcut/core';
import { type CutList, checkCutList, EXPORT_FORMATS } from '@hushcut/timeline';
import { type Context, Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { streamSSE } from 'hono/streaming';
import { z } from 'zod';
import { Analysis } from './analysis.js';
import { attachment, refuse, sendFile } from './http.js';
import { Render } from './render.js';
import { checkSize, receive, type Upload } from './upload.js';
import type { Workspace } from './workspace.js';

export interface Limits {
  readonly maxUploadBytes: number;
  /** How many renders may run at once. */
  readonly maxRenders: number;
}

const EXAMPLE = new URL('../../../../examples/talk.mp4', import.meta.url);
const BINARY = { 'Content-Type': 'application/octet-stream' };
const SUFFIXES: Readonly<Record<string, string>> = { audacity: 'txt', fcp7: 'xml' };

const cutList = z.unknown().transform((list): CutList => {
  checkCutList(list);
  return list;
});
const track = z.union([z.literal('all'), z.coerce.number().int().min(0)]);
const levelsQuery = z.object({ track: track.default(0), auto: z.enum(['0', '1']).default('0') });
const thumbnailQuery = z.object({ at: z.coerce.number() });
const exportBody = z.object({ cutList, format: z.enum(EXPORT_FORMATS) });
const renderBody = z.object({
  cutList,
  audioTrack: track.optional(),
  encoderOptions: z.string().max(1000).default(''),
  extension: z.string().max(8).optional(),
});
const smallBody = bodyLimit({ maxSize: 16e6, onError: () => refuse(413, 'That cut list is too long.') });
const readJson = (c: Context): Promise<unknown> => c.req.json().catch(() => refuse(400, 'The request is not JSON.'));

export function apiRoutes(workspace: Workspace, limits: Limits): Hono<{ Bindings: HttpBindings }> {
  const api = new Hono<{ Bindings: HttpBindings }>();
  const analysis = new Analysis(workspace);
  const uploads = new Map<string, Upload>();
  const renders = new Map<string, Render>();
  const uploadOf = (c: Context): Upload =>
    uploads.get(c.req.param('id') ?? '') ?? refuse(404, 'That recording is no longer here.\nOpen it again.');
  const renderOf = (c: Context): Render =>
    renders.get(c.req.param('id') ?? '') ?? refuse(404, 'That result is no longer here.\nRender it again.');

  async function add(c: Context, name: string, body: AsyncIterable<Buffer>): Promise<Response> {
    const upload = await receive(workspace, name, body, limits.maxUploadBytes);
    uploads.set(upload.recording.id, upload);
    return c.json(upload.recording);
  }

  api.post('/recordings', (c) => {
    checkSize(Number(c.req.header('content-length') ?? 0), limits.maxUploadBytes);
    const name =
      (c.req.query('name') ?? '')
        .replace(/\p{Cc}/gu, ' ')
        .split(/[/\\]/)
        .at(-1) || 'recording';
    if (name.length > 255) refuse(400, 'That file name is too long.\nRename the file.');
    // The connection must outlive a refusal, to carry it.
    return add(c, name, c.env.incoming.iterator({ destroyOnReturn: false }));
  });
  api.post('/recordings/example', (c) => add(c, 'talk.mp4', createReadStream(EXAMPLE)));
  api.get('/recordings/:id', (c) => c.json(uploadOf(c).recording));
  api.get('/recordings/:id/media', (c) => sendFile(c, uploadOf(c)));
  api.get('/recordings/:id/frames', async (c) => c.body(await analysis.frameTimes(uploadOf(c)), 200, BINARY));

  api.get('/recordings/:id/levels', async (c) => {
    const { track, auto } = levelsQuery.parse(c.req.query());
    return c.body(await analysis.levels(uploadOf(c), track, auto === '1'), 200, BINARY);
  });

  api.get('/recordings/:id/thumbnail', async (c) => {
    const jpeg = await analysis.thumbnail(uploadOf(c), thumbnailQuery.parse(c.req.query()).at);
    return c.body(jpeg, 200, { 'Content-Type': 'image/jpeg', 'Cache-Control': 'private, max-age=86400' });
  });

  api.post('/recordings/:id/export', smallBody, async (c) => {
    const { path, recording } = uploadOf(c);
    const request = exportBody.parse(await readJson(c));
    const warnings: string[] = [];
    const text = await workspace.queue((signal) =>
      exportCuts({
        ...request,
        input: path,
        mediaPath: recording.name,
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

  api.post('/recordings/:id/renders', smallBody, async (c) => {
    const upload = uploadOf(c);
    const request = renderBody.parse(await readJson(c));
    if ([...renders.values()].filter(({ state }) => state === 'running').length >= limits.maxRenders) {
      refuse(429, 'Too many renders are running.\nWait for one to end, or cancel it.');
    }
    const render = new Render(workspace, upload, request);
    renders.set(render.id, render);
    return c.json({ id: render.id });
  });

  api.get('/renders/:id/events', (c) => {
    const render = renderOf(c);
    return streamSSE(c, async (stream) => {
      for await (const event of render.events()) await stream.writeSSE({ data: JSON.stringify(event) });
    });
  });

  api.delete('/renders/:id', async (c) => {
    await renderOf(c).cancel();
    return c.body(null, 204);
  });

  api.get('/renders/:id/file', (c) => {
    const render = renderOf(c);
    if (render.state !== 'done') refuse(409, 'That render has not made a file.');
    if (c.req.query('download') === '1') c.header('Content-Disposition', attachment(render.fileName));
    return sendFile(c, render);
  });
  return api;
}
