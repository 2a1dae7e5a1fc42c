import { givenOptions, type OptionsOf, parseArea, type Rules, WRITING } from '@hushcut/decide/internal';
import { type CutList, checkCutList, EXPORT_FORMATS } from '@hushcut/timeline';
import * as z from 'zod';

const cutList = z.unknown().transform((list): CutList => {
  checkCutList(list);
  return list;
});
const trackNumber = z.coerce.number<unknown>().int().min(0);
const all = z.literal('all');
const trackList = z.string().transform((text): unknown[] => text.split(','));
const tracks = z.union([all, trackList.pipe(z.array(trackNumber))]).default([0]);
const flag = z.enum(['0', '1']).default('0');

function parseValue(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

/** A table's settings in a query: each by its name, as JSON. `area` stands for `motionArea`. */
export function settingsInQuery<Table extends Rules>(table: Table, query: Record<string, string>): OptionsOf<Table> {
  const values = Object.entries(query).map(([name, text]) => [name, parseValue(text)]);
  return givenOptions(table, {
    motionArea: query.area ? parseArea(query.area) : undefined,
    ...Object.fromEntries(values),
  });
}

export const trackQuery = z.object({ track: tracks, auto: flag });
export const measuringQuery = z.object({ from: z.coerce.number().int().min(0).default(0) });
export const previewQuery = z.object({ track: tracks, copy: flag });
export const thumbnailQuery = z.object({ at: z.coerce.number() });
export const exportBody = z.object({
  cutList,
  format: z.enum(EXPORT_FORMATS),
  countFrom: z.enum(['timecode', 'zero']).optional(),
});
const render = z.looseObject({
  cutList,
  audioTrack: z.union([all, trackNumber]).optional(),
  audioTracks: z.array(trackNumber).optional(),
  encoderOptions: z.string().max(1000).optional(),
  extension: z.string().max(8).optional(),
  captions: z.object({ format: z.enum(['srt', 'vtt']), text: z.string() }).optional(),
});
export const renderBody = render.transform(({ encoderOptions, ...request }) => ({
  ...request,
  ...givenOptions(WRITING, { encoderArgs: encoderOptions?.match(/\S+/g), ...request }),
}));
