import { MOTION, usesMotion, usesVoice, VOICE } from '@hushcut/decide/internal';
import { stringify } from 'devalue';
import { type Context, Hono } from 'hono';
import type { Analysis } from './analysis.js';
import { BINARY } from './http.js';
import { Pictures } from './pictures.js';
import { measuringQuery, settingsInQuery, thumbnailQuery, trackQuery } from './schemas.js';
import type { Source } from './source.js';

/** What is found in a recording, below its own route. */
export function measuringRoutes(analysis: Analysis, sourceOf: (c: Context) => Source): Hono {
  const api = new Hono();
  const pictures = new Pictures(analysis.workspace);

  api.get('/measurements', async (c) => {
    const { track } = trackQuery.parse(c.req.query());
    const voice = settingsInQuery(VOICE, c.req.query());
    const motion = settingsInQuery(MOTION, c.req.query());
    const source = sourceOf(c);
    const [sound, picture] = await Promise.all([
      analysis.sound(source, track, usesVoice(voice) ? voice : undefined),
      usesMotion(motion) ? analysis.picture(source, motion) : undefined,
    ]);
    return c.text(stringify({ ...sound, motion: picture?.motion }));
  });
  api.get('/measuring', (c) =>
    c.text(stringify(analysis.progress(sourceOf(c), measuringQuery.parse(c.req.query()).from))),
  );

  api.get('/levels', async (c) => {
    const { track, auto } = trackQuery.parse(c.req.query());
    return c.body(await analysis.levels(sourceOf(c), track, auto === '1'), 200, BINARY);
  });
  api.get('/voice', async (c) => c.json(await analysis.voice(sourceOf(c), trackQuery.parse(c.req.query()).track)));
  api.get('/motion', async (c) => c.json(await analysis.motion(sourceOf(c), settingsInQuery(MOTION, c.req.query()))));

  api.get('/frames', async (c) => c.body(await pictures.frameTimes(sourceOf(c)), 200, BINARY));
  api.get('/thumbnail', async (c) => {
    const jpeg = await pictures.thumbnail(
      await analysis.withParts(sourceOf(c)),
      thumbnailQuery.parse(c.req.query()).at,
    );
    return c.body(jpeg, 200, { 'Content-Type': 'image/jpeg', 'Cache-Control': 'private, max-age=86400' });
  });
  return api;
}
