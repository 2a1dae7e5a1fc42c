import { EventEmitter, on } from 'node:events';
import { parse } from 'node:path';
import { checkSafeEncoderArgs, DamagedInputError, HushcutError, type RemoveResult, removeSilence } from '@hushcut/core';
import type { RenderEvent, RenderRequest } from '../api.js';
import { typeOfExtension } from './media-types.js';
import type { Upload } from './upload.js';
import type { Workspace } from './workspace.js';

const MAX_REPLAYED_EVENTS = 1000;

const isLast = ({ type }: RenderEvent): boolean => type === 'done' || type === 'failed' || type === 'cancelled';

/** One run of `removeSilence`, which any number of pages can follow. */
export class Render {
  readonly id: string;
  readonly path: string;
  readonly fileName: string;
  readonly contentType: string;
  /** Resolves when no ffmpeg of this render is left. */
  readonly ended: Promise<void>;
  state: 'running' | RenderEvent['type'] = 'running';
  #history: RenderEvent[] = [];
  readonly #emitter = new EventEmitter().setMaxListeners(0);
  readonly #cancel = new AbortController();

  constructor(workspace: Workspace, upload: Upload, request: RenderRequest) {
    const encoderArgs = request.encoderOptions.split(/\s+/).filter(Boolean);
    checkSafeEncoderArgs(encoderArgs);
    const { name, ext } = parse(upload.recording.name);
    const own = ext.slice(1).toLowerCase();
    const extension =
      request.extension?.replace(/^\./, '') || (typeOfExtension(own) ? own : upload.recording.width ? 'mp4' : 'm4a');
    const contentType = typeOfExtension(extension);
    if (!contentType) throw new HushcutError('INVALID_OPTION', `cannot make a .${extension} file.\nTry mp4 or mp3.`);
    this.contentType = contentType;
    this.fileName = `${name}-cut.${extension}`;
    ({ id: this.id, path: this.path } = workspace.reserve(this.fileName, `.${extension}`));

    const signal = AbortSignal.any([workspace.signal, this.#cancel.signal]);
    const job = removeSilence({
      input: upload.path,
      output: this.path,
      cutList: request.cutList,
      audioTracks: request.audioTrack === 'all' ? 'all' : [request.audioTrack ?? 0],
      encoderArgs,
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
      ({ outputSeconds }) => this.#emit({ type: 'done', fileName: this.fileName, outputSeconds }),
      ({ message }: Error) =>
        this.#emit(signal.aborted ? { type: 'cancelled' } : { type: 'failed', error: workspace.reword(message) }),
    );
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
