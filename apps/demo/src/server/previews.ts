import { once } from 'node:events';
import { finished, PassThrough, type Writable } from 'node:stream';
import { ReadableStream } from 'node:stream/web';
import { setTimeout as sleep } from 'node:timers/promises';
import type { HttpBindings } from '@hono/node-server';
import { runFfmpeg } from '@hushcut/core';
import { openPreview, type PreviewOptions, previewSound } from '@hushcut/core/internal';
import { givenOptions, WRITING } from '@hushcut/decide/internal';
import { type TimeSpan, toSeconds } from '@hushcut/timeline';
import { type Context, Hono } from 'hono';
import * as z from 'zod';
import { isMix, SOUND_RATE, type SoundRequest, soundRequest } from '../api.js';
import { type Analysis, tracksOf } from './analysis.js';
import { memoryCache } from './caches.js';
import { BINARY, readJson, refuse, smallBody } from './http.js';
import { inputOf, type OfRecording, type PicturePart, type Source } from './source.js';

/** Sound is made no further ahead of the listener, as a browser would take a whole hour into its memory. */
const AHEAD_SECONDS = 8;
/** Outside MP4 and Matroska, a seek may pass the keyframe that is needed. */
const KEYFRAME_SECONDS = 10;
const MP4 = { 'Content-Type': 'video/mp4' };
/** The header waits for the first fragment, so that it can hide the sound's priming. */
const FRAGMENTS = ['-movflags', 'frag_keyframe+delay_moov+default_base_moof', '-f', 'mp4', 'pipe:1'];

/** A small picture of a stretch, from the parts that have some of it. Short groups, since the page seeks at every cut. */
function pictureArgs({ recording, contentType }: Source, pictures: readonly PicturePart[], { start, end }: TimeSpan) {
  const { num = 25, den = 1 } = recording.frameRate ?? {};
  const parts = pictures.flatMap(({ input, startSeconds }, at) => {
    const from = Math.max(0, start - startSeconds);
    const to = Math.min(end, pictures[at + 1]?.startSeconds ?? end) - startSeconds;
    const lead = Math.min(from, /mp4|webm/.test(contentType) ? 0 : KEYFRAME_SECONDS);
    const seek = from > lead ? ['-noaccurate_seek', '-ss', (from - lead).toFixed(6)] : [];
    const frames = `fps=${num}/${den}:start_time=${lead},trim=end_frame=${Math.round(((to - from) * num) / den)}`;
    return to - from < den / num / 2 ? [] : { input: [...seek, '-i', `file:${input}`], frames };
  });
  const graph = [
    ...parts.map(({ frames }, at) => `[${at}:V:0]${frames},setpts=PTS-STARTPTS[p${at}];`),
    ...parts.map((_, at) => `[p${at}]`),
    `concat=${parts.length}:unsafe=1,scale='2*round(min(ih,720)*dar/2)':'2*round(min(ih,720)/2)',setsar=1[picture]`,
  ];
  const picture = [
    ...['-filter_complex', graph.join(''), '-map', '[picture]', '-r', `${num}/${den}`, '-map_chapters', '-1'],
    ...['-pix_fmt', 'yuv420p', '-c:v', 'libx264', '-preset', 'ultrafast', '-g', '30', '-crf', '28'],
  ];
  return { inputs: parts.map(({ input }) => input), picture: parts.length > 0 ? picture : [] };
}

const send = (output: Writable, samples: Float32Array): Promise<unknown> =>
  new Promise((done) => output.write(new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength), done));

/** What the page plays. It is made as it is wanted, and none of it is stored. */
export function previewRoutes(analysis: Analysis): Hono<OfRecording> {
  const { workspace } = analysis;
  const api = new Hono<OfRecording>();
  const placed = memoryCache<Awaited<ReturnType<typeof openPreview>>>(4);

  async function play(source: Source, request: SoundRequest, sink: Pick<PreviewOptions, 'write' | 'signal'>) {
    const extension = request.extension || source.recording.extension;
    const basis = analysis.latest(source)?.basis;
    const context = () => openPreview({ input: inputOf(source), signal: workspace.signal }, basis);
    const audioTracks = isMix(source.recording) ? undefined : request.audioTracks;
    await previewSound(await placed.forceFetch(source.recording.id, { context }), {
      ...request,
      ...sink,
      extension,
      audioTracks,
      basis,
    });
  }

  /** Answers once the job has begun to write, so that an early failure gets its status. Hanging up ends the job. */
  async function stream(
    c: Context,
    headers: typeof MP4,
    job: (output: Writable, signal: AbortSignal) => Promise<unknown>,
  ) {
    const output = new PassThrough();
    const closed = new AbortController();
    finished((c.env as HttpBindings).outgoing, () => closed.abort());
    const done = workspace.track(job(output, AbortSignal.any([workspace.signal, closed.signal])));
    await Promise.race([done, once(output, 'readable')]);
    void Promise.allSettled([done]).then(() => output.end());
    return c.body(ReadableStream.from(output) as never, 200, headers);
  }

  api.post('/sound', smallBody, async (c) => {
    const body = await readJson(c);
    const request = { ...soundRequest.parse(body), ...givenOptions(WRITING, body) };
    return stream(c, BINARY, (output, signal) => {
      let dueMilliseconds = 0;
      async function write(samples: Float32Array): Promise<void> {
        await send(output, samples);
        dueMilliseconds = Math.max(dueMilliseconds, performance.now()) + (1000 * samples.length) / 2 / SOUND_RATE;
        if (dueMilliseconds - performance.now() > 1000 * AHEAD_SECONDS) await sleep(1000, undefined, { signal });
      }
      return play(c.var.source, request, { write, signal });
    });
  });

  api.get('/picture', async (c) => {
    const span = z.object({ start: z.coerce.number().min(0), end: z.coerce.number() }).parse(c.req.query());
    const { inputs, picture } = pictureArgs(c.var.source, await analysis.pictureParts(c.var.source), span);
    if (inputs.length === 0) refuse(400, 'There is no picture at that time.');
    const args = [...inputs.flat(), ...picture, ...FRAGMENTS];
    return stream(c, MP4, (output, signal) => runFfmpeg(args, { output, signal }));
  });

  api.get('/preview', (c) => c.json({ type: 'ready' }));
  return api.get('/preview/file', async (c) => {
    const { source } = c.var;
    const parts = await analysis.pictureParts(source);
    const tracks = tracksOf(c);
    const { durationFlicks, zeroFlicks = 0 } = analysis.latest(source) ?? {};
    const end = durationFlicks ? toSeconds(durationFlicks - zeroFlicks) : source.recording.durationSeconds;
    const span = { start: 0, end };
    const whole = { play: { version: 1, keep: [span] }, rate: 1, audioTracks: tracks === 'all' ? undefined : tracks };
    const sound = ['-f', 'f32le', '-ar', `${SOUND_RATE}`, '-ac', '2', '-i', 'pipe:0'];
    const { inputs, picture } = pictureArgs(source, parts, span);
    const args = [...inputs.flat(), ...sound, ...picture, '-map', `${inputs.length}:a`, ...FRAGMENTS];
    return stream(c, MP4, (output, signal) => {
      const input = new PassThrough();
      const playing = play(source, soundRequest.parse(whole), { write: (samples) => send(input, samples), signal });
      return Promise.all([playing.finally(() => input.end()), runFfmpeg(args, { input, output, signal })]);
    });
  });
}
