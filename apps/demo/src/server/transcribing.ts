import { parse } from 'node:path';
import { type Settings, transcribe } from '@hushcut/core';
import type { Transcript } from '@hushcut/words';
import { Hono } from 'hono';
import pLimit from 'p-limit';
import { layoutOf, type Recording, renderRequest, type Transcription } from '../api.js';
import { type EditStore, TRANSCRIPT } from './edit-store.js';
import { readJson, smallBody } from './http.js';
import type { Named } from './named.js';
import { inputOf, type OfRecording, type Source } from './source.js';
import type { Workspace } from './workspace.js';

/** A mix's speakers are named after their files, and an upload's name on disk is not the user's. */
function withUserNames(transcript: Transcript, recording: Recording): Transcript {
  const names = new Map(layoutOf(recording).files.map(({ input = '', name }) => [parse(input).name, parse(name).name]));
  const words = transcript.words.map((word) => ({ ...word, speaker: word.speaker && names.get(word.speaker) }));
  return { ...transcript, words };
}

/** A recording has one transcription at a time, which goes on while no page is open, and replaces no transcript. */
export function transcribingRoutes(
  workspace: Workspace,
  store: EditStore,
  named: Source | undefined,
  options: Named,
): Hono<OfRecording> {
  const jobs = new Map<string, { state: Transcription; stop: AbortController }>();
  // One takes every core.
  const line = pLimit(1);

  async function start(source: Source, audioTracks: Settings['audioTracks']): Promise<void> {
    const { fingerprint } = source.recording;
    const state: Transcription = { text: '' };
    const stop = new AbortController();
    async function run(closing: AbortSignal): Promise<void> {
      if ((await store.read(fingerprint, TRANSCRIPT)).content) return void jobs.delete(fingerprint);
      const transcript = await transcribe({
        input: inputOf(source),
        model: options.transcribe?.model,
        language: options.transcribe?.language,
        audioTracks,
        signal: AbortSignal.any([closing, stop.signal]),
        onProgress: ({ percent, download }) => Object.assign(state, { percent, download }),
        onWord: ({ text }) => Object.assign(state, { text: `${state.text} ${text}` }),
      });
      if (transcript.words.length === 0) throw new Error('No speech was heard.');
      await store.update(fingerprint, TRANSCRIPT, ({ content }) => {
        if (content) throw new Error(`${content.name} was opened meanwhile, and stays.`);
        return { name: 'hushcut’s own', transcript: withUserNames(transcript, source.recording) };
      });
      state.isDone = true;
    }
    jobs.set(fingerprint, { state, stop });
    await workspace.queue(run, line).catch(({ message }: Error) => {
      state.error = workspace.reword(message);
    });
  }
  if (named && options.transcribe) void start(named, options.start?.audioTracks ?? undefined);

  return new Hono<OfRecording>()
    .get('/transcription', (c) => c.json(jobs.get(c.var.source.recording.fingerprint)?.state ?? null))
    .post(smallBody, async (c) => {
      const audioTracks = renderRequest.shape.audioTracks.parse(((await readJson(c)) as Settings).audioTracks);
      if (!jobs.has(c.var.source.recording.fingerprint)) void start(c.var.source, audioTracks);
      return c.body(null, 204);
    })
    .delete((c) => {
      const { fingerprint } = c.var.source.recording;
      jobs.get(fingerprint)?.stop.abort();
      jobs.delete(fingerprint);
      return c.body(null, 204);
    });
}
