import { partition } from 'es-toolkit';
import pLimit from 'p-limit';
import { type Bookends, type Layout, layoutOf, type Recording } from '../../api.js';
import { requestJson } from '../client.js';
import { inOrder, type Role, roleOf, withFile } from './roles.js';
import { readStored, writeStored } from './stored.js';

/** Ids mean nothing to a server with another key. */
const BOOKENDS_KEY = `bookends:${location.search}`;

/** The open recording, from the address, the example or the user's files, and what further files make of it. */
class Files {
  recording?: Recording;
  /** It was made of the one before it. */
  isRearranged = false;
  /** The user is asked what the first is for. The others, and a transcript that came with them, wait for that. */
  waiting: { uploads: Recording[]; transcript?: File } = { uploads: [] };
  /** The transcript that was last dropped in. */
  dropped?: File;
  status: { opening?: string; error?: string } = {};
  onChange?: () => void;
  #bookends = readStored<Bookends>('sessionStorage', BOOKENDS_KEY);
  #stop = new AbortController();
  readonly #inTurn = pLimit(1);

  get bookends(): Bookends {
    return { ...this.recording?.bookends, ...this.#bookends };
  }

  choose(change: Bookends): void {
    this.#bookends = { ...this.#bookends, ...change };
    writeStored('sessionStorage', BOOKENDS_KEY, this.#bookends);
    this.onChange?.();
  }

  open(name: string, route: string, method?: string): void {
    this.#abandon();
    this.#run(name, async (signal) => this.#show(await requestJson(`recordings/${route}`, { method, signal })));
  }

  /** `role` is that of the main file, if the user has told it. */
  take(given: File[], role?: Role): void {
    const [[transcript], media] = partition(given, ({ name }) => /\.(json|srt|vtt)$/i.test(name));
    if (role === 'another' && media.length > 0) this.#abandon();
    this.#run(given.map(({ name }) => name).join(', '), async (signal) => {
      const told = role ?? (this.recording ? undefined : 'another');
      const uploads: Recording[] = [];
      for (const body of media) {
        const query = `name=${encodeURIComponent(body.name)}&mute=${told === 'another' && !media[1] ? 0 : 1}`;
        uploads.push(await requestJson(`recordings?${query}`, { method: 'POST', body, signal }));
      }
      const { waiting } = this;
      this.waiting = {
        uploads: [...inOrder(uploads), ...waiting.uploads],
        transcript: transcript ?? waiting.transcript,
      };
      await this.#place(uploads[0] && told);
    });
  }

  readonly takeAnother = (...given: File[]): void => this.take(given, 'another');

  /** With no role, the file is left out. */
  answer(role?: Role): void {
    if (!role) this.waiting = { uploads: this.waiting.uploads.slice(1) };
    this.#run('the files', () => this.#place(role));
  }

  rearrange(change: (layout: Layout) => Layout): void {
    this.#run('the files', () => this.#arrange(change(layoutOf(this.recording as Recording)), this.recording));
  }

  #abandon(): void {
    this.#stop.abort();
    this.#stop = new AbortController();
    this.waiting = { uploads: [] };
  }

  /** Jobs take turns, so that each builds on the last. */
  #run(opening: string, job: (signal: AbortSignal) => Promise<void>): void {
    const { signal } = this.#stop;
    void this.#inTurn(async () => {
      this.status = { opening };
      this.onChange?.();
      const error = await job(signal).catch(({ message }: Error) => message);
      this.status = error && !signal.aborted ? { error } : {};
      if (!signal.aborted)
        history.replaceState(null, '', this.recording ? `#${this.recording.id}` : `/${location.search}`);
      this.onChange?.();
    });
  }

  /** Takes the waiting files in, up to one that it cannot tell the role of. */
  async #place(firstRole?: Role): Promise<void> {
    const { uploads, transcript } = this.waiting;
    const from = firstRole === 'another' ? undefined : this.recording;
    let layout: Layout | undefined;
    for (const [at, file] of [...uploads].entries()) {
      const last = layout ?? layoutOf(from ?? file);
      const role = (at === 0 && firstRole) || roleOf(file, last, layout !== undefined);
      if (!role) break;
      uploads.shift();
      if (role === 'intro' || role === 'outro') this.choose({ [role]: file });
      else layout = role === 'another' ? last : withFile(last, file, role);
    }
    // It may be that of the file in question.
    if (uploads[0] && !layout) return;
    this.waiting = { uploads };
    if (layout) await this.#arrange(layout, from);
    if (transcript && !this.recording)
      throw new Error(`${transcript.name} looks like a transcript.\nOpen its recording first, or drop both.`);
    this.dropped = transcript;
  }

  async #arrange(layout: Layout, from?: Recording): Promise<void> {
    const body = JSON.stringify({ ...layout, from: from?.id });
    const { signal } = this.#stop;
    const next = await requestJson<Recording>('recordings/arranged', { method: 'POST', body, signal });
    // What was set for this recording alone stays set.
    if (from) writeStored('sessionStorage', `flags:${next.id}`, readStored('sessionStorage', `flags:${from.id}`));
    this.#show(next, from);
  }

  #show(recording: Recording, from?: Recording): void {
    this.recording = recording;
    this.isRearranged = from !== undefined;
    this.dropped = undefined;
  }
}

export const files = new Files();
