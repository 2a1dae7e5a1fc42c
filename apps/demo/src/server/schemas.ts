import type { MotionArea } from '@hushcut/core';
import { type CutList, checkCutList, EXPORT_FORMATS } from '@hushcut/timeline';
import { z } from 'zod';

const cutList = z.unknown().transform((list): CutList => {
  checkCutList(list);
  return list;
});
const track = z.union([z.literal('all'), z.coerce.number().int().min(0)]);
const flag = z.enum(['0', '1']).default('0');
/** The library checks its parts. */
const area = z.string().transform((text) => {
  const [x, y, width, height] = text.split(',').map((part) => (part.endsWith('%') ? part : Number(part)));
  return { x, y, width, height } as MotionArea;
});

export const trackQuery = z.object({ track: track.default(0), auto: flag });
export const motionQuery = z.object({ area: area.optional() });
export const measurementsQuery = motionQuery.extend({ track: track.default(0), voice: flag, motion: flag });
export const thumbnailQuery = z.object({ at: z.coerce.number() });
export const exportBody = z.object({ cutList, format: z.enum(EXPORT_FORMATS) });
export const renderBody = z.object({
  cutList,
  audioTrack: track.optional(),
  encoderOptions: z.string().max(1000).default(''),
  extension: z.string().max(8).optional(),
  loudnessLufs: z.number().optional(),
});
