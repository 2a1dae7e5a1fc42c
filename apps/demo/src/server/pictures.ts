import { runFfmpeg } from '@hushcut/core';
import { openVideo, type Video } from '@hushcut/frames';
import { Hono } from 'hono';
import pLimit from 'p-limit';
import * as z from 'zod';
import type { Analysis } from './analysis.js';
import { memoryCache } from './caches.js';
import { BINARY, refuse } from './http.js';
import { type OfRecording, pictureParts } from './source.js';

type Bytes = Uint8Array<ArrayBuffer>;

/** Thumbnails and frame times. They wait in a line of their own, so that nothing else waits for them. */
export function pictureRoutes(analysis: Analysis): Hono<OfRecording> {
  const { workspace } = analysis;
  const api = new Hono<OfRecording>();
  const videos = memoryCache<Video>(4);
  const thumbnails = memoryCache<Bytes>(2000);
  const line = pLimit(1);

  function videoOf(path: string): Promise<Video> {
    const open = (signal: AbortSignal): Promise<Video> => openVideo(path, { resize: { longerSide: 192 }, signal });
    return videos.forceFetch(path, { context: () => workspace.queue(open, line) });
  }

  api.get('/frames', async (c) => {
    const [first, second] = pictureParts(c.var.source);
    if (second) refuse(400, 'The frames of joined parts are in their measurements.');
    const times = first ? (await videoOf(first.input)).timestamps() : [];
    return c.body(Float64Array.from(times).buffer, 200, BINARY);
  });

  return api.get('/thumbnail', async (c) => {
    const { at } = z.object({ at: z.coerce.number() }).parse(c.req.query());
    const parts = await analysis.pictureParts(c.var.source);
    const { input = c.var.source.path, startSeconds = 0 } = parts.findLast((part) => part.startSeconds <= at) ?? {};
    const video = await videoOf(input);
    const index = video.indexAt(at - startSeconds);
    const draw = async (signal: AbortSignal): Promise<Bytes> => {
      const { data } = await video.get(index);
      const raw = ['-f', 'rawvideo', '-pix_fmt', 'rgb24', '-s', `${video.width}x${video.height}`, '-i', 'pipe:0'];
      const jpeg = ['-pix_fmt', 'yuvj420p', '-q:v', '5', '-f', 'mjpeg', 'pipe:1'];
      return new Uint8Array((await runFfmpeg([...raw, ...jpeg], { input: data, signal })).stdout);
    };
    const thumbnail = await thumbnails.forceFetch(`${input} ${index}`, { context: () => workspace.queue(draw, line) });
    return c.body(thumbnail, 200, { 'Content-Type': 'image/jpeg', 'Cache-Control': 'private, max-age=86400' });
  });
}
