import { EventEmitter, on } from 'node:events';
import { inspect } from 'node:util';
import { refuse, VerdictQueue } from '@hushcut/decide/internal';
import { toFlicks, toSeconds } from '@hushcut/timeline';
import type { Detector, Verdict } from '../job/detector.js';

/** A detector that works in frames leaves part of one at the end, which is no reason to keep it. */
const LAST_FRAME_FLICKS = toFlicks(0.1);

function refuseAnswer(answer: unknown, rule: string): never {
  const shown = inspect(answer, { depth: 1, breakLength: Infinity, maxArrayLength: 3, maxStringLength: 40 });
  refuse(`the detector gave ${shown}.\n${rule}`);
}

/** One run of the voice detector, or of the user's, on one track. It holds one packet, so a slow one slows the reading. */
export class TrackDetector {
  readonly verdicts = new VerdictQueue();
  readonly #feed = new EventEmitter();
  readonly #abort = new AbortController();
  readonly #run: Promise<void>;
  #isReading = true;
  #hasReturned = false;

  constructor(detector: Detector<Uint8Array>, onError: (error: Error) => void) {
    this.#run = this.#follow(detector).catch((cause: unknown) => {
      onError(cause instanceof Error ? cause : new Error(`the detector threw ${inspect(cause)}`, { cause }));
    });
  }

  /** Calls `onWanted` once the detector asks for more, or has stopped reading. */
  add(pcm: Uint8Array, onWanted: () => void): void {
    if (this.#isReading) this.#feed.once('wanted', onWanted).emit('pcm', pcm);
    else onWanted();
  }

  /** Ends the sound, and waits for the last verdicts. */
  finish(): Promise<void> {
    this.#endSound();
    return this.#run;
  }

  stop(): void {
    this.#hasReturned = true;
    this.#abort.abort();
    this.#endSound();
  }

  /** Once the detector has returned, gives a verdict to the sound that it left without one. */
  complete(readFlicks: number, isAllRead: boolean): void {
    if (!this.#hasReturned) return;
    const { last } = this.verdicts;
    if (!last || readFlicks - last.untilFlicks > LAST_FRAME_FLICKS) this.verdicts.add(Infinity, true);
    else if (isAllRead) this.verdicts.add(Infinity, last.keep);
  }

  #endSound(): void {
    this.#isReading = false;
    this.#feed.emit('end');
    this.#feed.emit('wanted');
  }

  async *#read(packets: AsyncIterable<Uint8Array[]>): AsyncGenerator<Uint8Array> {
    try {
      for await (const [pcm] of packets) {
        yield pcm as Uint8Array;
        this.#feed.emit('wanted');
      }
    } finally {
      this.#endSound();
    }
  }

  async #follow(detector: Detector<Uint8Array>): Promise<void> {
    const { signal } = this.#abort;
    const verdicts = await detector(this.#read(on(this.#feed, 'pcm', { close: ['end'] })), { signal });
    if (!(Symbol.asyncIterator in Object(verdicts) || Symbol.iterator in Object(verdicts))) {
      refuseAnswer(verdicts, 'It must yield verdicts, or return a list of them.');
    }
    for await (const verdict of verdicts as AsyncIterable<Verdict>) {
      if (signal.aborted) break;
      this.#add(verdict);
    }
    this.#hasReturned = true;
    this.#endSound();
  }

  #add(verdict: Verdict): void {
    const { untilSeconds, keep } = verdict ?? {};
    if (typeof untilSeconds !== 'number' || !(untilSeconds >= 0) || typeof keep !== 'boolean') {
      refuseAnswer(verdict, 'A verdict is { untilSeconds, keep }: a number from 0 up, and true or false.');
    }
    const lastFlicks = this.verdicts.last?.untilFlicks ?? 0;
    if (toFlicks(untilSeconds) < lastFlicks) {
      refuseAnswer(verdict, `It had already answered up to ${toSeconds(lastFlicks)} s. Give verdicts in order.`);
    }
    this.verdicts.add(toFlicks(untilSeconds), keep);
  }
}
