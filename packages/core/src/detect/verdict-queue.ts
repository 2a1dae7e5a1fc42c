import { inspect } from 'node:util';
import { HushcutError } from '@hushcut/ffmpeg';
import { toFlicks, toSeconds } from '@hushcut/timeline';
import type { Verdict } from '../plan/detector.js';

/** A detector that works in frames leaves part of one at the end, which is no reason to keep it. */
const LAST_FRAME_FLICKS = toFlicks(0.1);

export function refuseAnswer(answer: unknown, rule: string): never {
  const shown = inspect(answer, { depth: 1, breakLength: Infinity, maxArrayLength: 3, maxStringLength: 40 });
  throw new HushcutError('INVALID_OPTION', `the detector gave ${shown}.\n${rule}`);
}

/** One detector's verdicts, checked, from when they are given until they are used. */
export class VerdictQueue {
  /** The detector has returned. */
  hasEnded = false;
  readonly #waiting: { untilFlicks: number; readonly keep: boolean }[] = [];
  #head = 0;

  static of(verdicts: readonly Verdict[]): VerdictQueue {
    const queue = new VerdictQueue();
    for (const verdict of verdicts) queue.add(verdict);
    return queue;
  }

  add(verdict: Verdict): void {
    const { untilSeconds, keep } = verdict ?? {};
    if (typeof untilSeconds !== 'number' || !(untilSeconds >= 0) || typeof keep !== 'boolean') {
      refuseAnswer(verdict, 'A verdict is { untilSeconds, keep }: a number from 0 up, and true or false.');
    }
    const untilFlicks = toFlicks(untilSeconds);
    const last = this.#waiting.at(-1);
    const lastFlicks = last?.untilFlicks ?? 0;
    if (untilFlicks < lastFlicks) {
      refuseAnswer(verdict, `It had already answered up to ${toSeconds(lastFlicks)} s. Give verdicts in order.`);
    }
    if (last?.keep === keep) last.untilFlicks = untilFlicks;
    else if (untilFlicks > lastFlicks) this.#waiting.push({ untilFlicks, keep });
  }

  /** Once the detector has returned, gives a verdict to the sound that it left without one. */
  complete(readFlicks: number, isAllRead: boolean): void {
    if (!this.hasEnded) return;
    const last = this.#waiting.at(-1);
    if (!last || readFlicks - last.untilFlicks > LAST_FRAME_FLICKS) this.add({ untilSeconds: Infinity, keep: true });
    else if (isAllRead) last.untilFlicks = Infinity;
  }

  /** The verdict on the instant at `flicks`, if there is one yet. Those before it are forgotten. */
  at(flicks: number): { readonly untilFlicks: number; readonly keep: boolean } | undefined {
    const waiting = this.#waiting;
    while (this.#head < waiting.length - 1 && (waiting[this.#head]?.untilFlicks as number) <= flicks) this.#head++;
    if (this.#head * 2 > waiting.length) {
      waiting.splice(0, this.#head);
      this.#head = 0;
    }
    const verdict = waiting[this.#head];
    return verdict && verdict.untilFlicks > flicks ? verdict : undefined;
  }
}
