import { givenOptions, WRITING } from '@hushcut/decide/internal';
import { type Context, Hono } from 'hono';
import { streamSSE } from 'hono/streaming';
import { type RenderSummary, renderRequest } from '../api.js';
import { attachment, BINARY, readJson, refuse, sendFile, smallBody } from './http.js';
import { Render } from './render.js';
import type { OfRecording } from './source.js';
import type { Workspace } from './workspace.js';

/** `maxRenders` may run at once. */
export function renderRoutes(workspace: Workspace, maxRenders: number): Hono<OfRecording> {
  const api = new Hono<OfRecording>();
  const renders = new Map<string, Render>();
  const renderOf = (c: Context): Render =>
    renders.get(c.req.param('id') ?? '') ?? refuse(404, 'That result is no longer here.\nRender it again.');

  api.post('/recordings/:id/renders', smallBody, async (c) => {
    const body = await readJson(c);
    const { encoderOptions, ...own } = renderRequest.parse(body);
    const request = { ...own, ...givenOptions(WRITING, { encoderArgs: encoderOptions?.match(/\S+/g), ...body }) };
    const running = [...renders.values()].filter(({ state }) => state === 'running');
    if (running.length >= maxRenders) refuse(429, 'Too many renders are running.\nWait for one to end, or cancel it.');
    const render = new Render(workspace, c.var.source, request, running);
    renders.set(render.id, render);
    return c.json({ id: render.id });
  });

  api.get('/recordings/:id/renders', (c) => {
    const { fingerprint } = c.var.source.recording;
    const all = [...renders.values()].map(({ id, source, state, request }): RenderSummary => {
      const isOwn = source.recording.fingerprint === fingerprint;
      return { id, recordingName: source.recording.name, isOwn, isRunning: state === 'running', request };
    });
    const latest = all.findLast(({ isOwn }) => isOwn);
    return c.json(all.filter((render) => render === latest || render.isRunning));
  });

  api.get('/renders/:id/events', (c) => {
    const events = renderOf(c).events();
    return streamSSE(c, async (stream) => {
      for await (const event of events) await stream.writeSSE({ data: JSON.stringify(event) });
    });
  });

  api.delete('/renders/:id', async (c) => {
    await renderOf(c).cancel();
    return c.body(null, 204);
  });

  api.get('/renders/:id/file', (c) => {
    const render = renderOf(c);
    if (render.state !== 'done') refuse(409, 'That render has not made a file.');
    if (c.req.query('download') !== '1') return sendFile(c, render);
    c.header('Content-Disposition', attachment(render.fileName));
    // Firefox renames a file after its type, as from .mkv to .webm.
    return sendFile(c, { path: render.path, contentType: BINARY['Content-Type'] });
  });

  api.get('/renders/:id/captions', (c) => {
    const render = renderOf(c);
    const { captionsName } = render;
    if (!captionsName) return refuse(404, 'That render has no captions.');
    return c.body(render.captionsFor(), 200, { ...BINARY, 'Content-Disposition': attachment(captionsName) });
  });
  return api;
}
