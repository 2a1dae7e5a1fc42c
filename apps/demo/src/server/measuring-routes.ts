import { decide } from '@hushcut/core';
import {
  givenOptions,
  Levels,
  MOTION,
  type OptionsOf,
  parseArea,
  type Rules,
  usesMotion,
  usesVoice,
  VOICE,
} from '@hushcut/decide/internal';
import { stringify } from 'devalue';
import { isJSON, mapValues } from 'es-toolkit';
import { type Context, Hono } from 'hono';
import * as z from 'zod';
import { type Analysis, tracksOf } from './analysis.js';
import { BINARY } from './http.js';
import type { OfRecording } from './source.js';

/** With these, what is kept is what a detector found. */
const BARE = { minSilenceSeconds: 0, marginBeforeSeconds: 0, marginAfterSeconds: 0 };

/** A table's settings in a query: each by its name, as JSON. `area` stands for `motionArea`. */
function settingsOf<Table extends Rules>(c: Context, table: Table): OptionsOf<Table> {
  const query = c.req.query();
  const values = mapValues(query, (text): unknown => (isJSON(text) ? JSON.parse(text) : text));
  return givenOptions(table, { motionArea: query.area ? parseArea(query.area) : undefined, ...values });
}

/** What is found in a recording. */
export function measuringRoutes(analysis: Analysis): Hono<OfRecording> {
  const api = new Hono<OfRecording>();

  api.get('/measurements', async (c) => {
    const voice = settingsOf(c, VOICE);
    const motion = settingsOf(c, MOTION);
    const [sound, picture] = await Promise.all([
      analysis.sound(c.var.source, tracksOf(c), usesVoice(voice) ? voice : undefined),
      usesMotion(motion) ? analysis.picture(c.var.source, motion) : undefined,
    ]);
    return c.text(stringify({ ...sound, basis: undefined, motion: picture?.motion }));
  });
  api.get('/measuring', (c) => {
    const { from } = z.object({ from: z.coerce.number().int().min(0).default(0) }).parse(c.req.query());
    return c.text(stringify(analysis.progress(c.var.source, from)));
  });

  api.get('/levels', async (c) => {
    // An automatic threshold measures through a high-pass.
    const levels = new Levels((await analysis.sound(c.var.source, tracksOf(c))).sound, c.req.query('auto') === '1');
    return c.body(new Float32Array(levels.count).map((_, window) => levels.db(window)).buffer, 200, BINARY);
  });
  api.get('/voice', async (c) => {
    const measured = await analysis.sound(c.var.source, tracksOf(c), {});
    return c.json(decide({ ...measured, frames: undefined }, BARE).cutList.keep);
  });
  api.get('/motion', async (c) => {
    const measured = await analysis.picture(c.var.source, settingsOf(c, MOTION));
    return c.json(measured.motion ? decide({ ...measured, sound: [] }, BARE).cutList.keep : []);
  });
  return api;
}
