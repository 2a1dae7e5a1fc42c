import { EventEmitter, on } from 'node:events';
import { lstatSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import { checkSafeEncoderArgs, DamagedInputError, HushcutError, type RemoveResult, removeSilence } from '@hushcut/core';
import { givenOptions, WRITING } from '@hushcut/decide/internal';
import { type CutList, OPEN_END_SECONDS, retimeSubtitles, TimeMap } from '@hushcut/timeline';
import { writeCaptions } from '@hushcut/words';
import { isLast, type RenderEvent, type RenderRequest } from '../api.js';
import { typeOfExtension } from './media-types.js';
import { inputOf, type Source } from './source.js';
import type { Workspace } from './workspace.js';

const MAX_REPLAYED_EVENTS = 1000;

/** The first of `talk-cut`, `talk-cut-2`… that no file has with these extensions, and no running render is about to take. */
function freeStem(folder: string, stem: string, extensions: readonly string[], running: readonly Render[]): string {
  const isTaken = (name: string): boolean =>
    running.some(
      ({ path, fileName, captionsName }) => dirname(path) === folder && [fileName, captionsName].includes(name),
    ) || Boolean(lstatSync(join(folder, name), { throwIfNoEntry: false }));
  for (let number = 1; ; number++) {
    const numbered = number > 1 ? `${stem}-${number}` : stem;
    if (!extensions.some((extension) => isTaken(`${numbered}.${extension}`))) return numbered;
  }
}

/** One run of `removeSilence`, which any number of pages can follow. */
export class Render {
  readonly id: string;
  readonly path: string;
  readonly fileName: string;
  readonly captionsName: string | undefined;
  readonly contentType: string;
  /** Resolves when no ffmpeg of this render is left. */
  readonly ended: Promise<void>;
  state: 'running' | RenderEvent['type'] = 'running';
  #cutList: CutList | undefined;
  #history: RenderEvent[] = [];
  readonly #emitter = new EventEmitter().setMaxListeners(0);
  readonly #cancel = new AbortController();

  constructor(
    workspace: Workspace,
    readonly source: Source,
    readonly request: RenderRequest,
    running: readonly Render[],
  ) {
    const writing = givenOptions(WRITING, request);
    checkSafeEncoderArgs(writing.encoderArgs ?? []);
    const { recording } = source;
    const extension = request.extension?.replace(/^\./, '') || recording.extension;
    const contentType = typeOfExtension(extension);
    if (!contentType) throw new HushcutError('INVALID_OPTION', `cannot make a .${extension} file.\nTry mp4 or mp3.`);
    this.contentType = contentType;
    const { captions, audioTrack = 'all' } = request;
    const folder = recording.path && dirname(recording.path);
    const usual = `${parse(recording.name).name}-cut`;
    const stem = folder ? freeStem(folder, usual, [extension, ...(captions ? [captions.format] : [])], running) : usual;
    this.fileName = `${stem}.${extension}`;
    this.captionsName = captions && `${stem}.${captions.format}`;
    const savedPath = folder && join(folder, this.fileName);
    const reserved = workspace.reserve(this.fileName, `.${extension}`);
    this.id = reserved.id;
    this.path = savedPath || reserved.path;

    const { fileName, captionsName } = this;
    const captionsPath = folder && captionsName && join(folder, captionsName);
    const signal = AbortSignal.any([workspace.signal, this.#cancel.signal]);
    const job = removeSilence({
      ...writing,
      intro: request.intro && workspace.sourceOf(request.intro).path,
      outro: request.outro && workspace.sourceOf(request.outro).path,
      input: inputOf(source),
      output: this.path,
      sidecars:
        captions && captionsPath ? [{ path: captionsPath, content: ({ cutList }) => this.captionsFor(cutList) }] : [],
      cutList: request.cutList,
      audioTracks: request.audioTracks ?? (audioTrack === 'all' ? 'all' : [audioTrack]),
      signal,
      onProgress: ({ percent, etaSeconds }) => this.#emit({ type: 'progress', percent, etaSeconds }),
      onMessage: ({ level, text }) => {
        const line = workspace.reword(text);
        this.#emit(level === 'warning' ? { type: 'warning', text: line } : { type: 'log', line });
      },
    }).catch((error: unknown) => {
      if (!(error instanceof DamagedInputError)) throw error;
      this.#emit({ type: 'warning', text: workspace.reword(error.message) });
      return error.result as RemoveResult;
    });
    this.ended = workspace.track(job).then(
      ({ outputSeconds, cutList, chapters }) => {
        this.#cutList = cutList;
        this.#emit({ type: 'done', fileName, outputSeconds, savedPath, captionsName, chapters });
      },
      ({ message }: Error) =>
        this.#emit(signal.aborted ? { type: 'cancelled' } : { type: 'failed', error: workspace.reword(message) }),
    );
  }

  /** On the clock of the result's cut list. */
  captionsFor(result = this.#cutList ?? this.request.cutList): string {
    const { transcript, text = '', format = 'srt' } = this.request.captions ?? {};
    if (transcript) return writeCaptions(transcript, result, format);
    const { speed } = this.request;
    if (!speed && !result.intro) return text;
    const keep = [{ start: 0, end: OPEN_END_SECONDS, speed }];
    return retimeSubtitles(text, format, TimeMap.fromCutList({ version: 1, intro: result.intro, keep }));
  }

  cancel(): Promise<void> {
    this.#cancel.abort();
    return this.ended;
  }

  /** What has happened so far, then each event as it comes, up to the last. */
  async *events(): AsyncGenerator<RenderEvent> {
    const live = this.state === 'running' ? on(this.#emitter, 'event') : [];
    yield* [...this.#history];
    for await (const [event] of live) {
      yield event;
      if (isLast(event)) return;
    }
  }

  #emit(event: RenderEvent): void {
    if (event.type === 'progress') this.#history = this.#history.filter(({ type }) => type !== 'progress');
    if (this.#history.push(event) > MAX_REPLAYED_EVENTS) {
      const oldestLine = this.#history.findIndex(({ type }) => type === 'log');
      this.#history.splice(Math.max(0, oldestLine), 1);
    }
    if (isLast(event)) this.state = event.type;
    this.#emitter.emit('event', event);
  }
}
