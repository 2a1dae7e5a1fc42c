import { orderStep, unlessBad } from '../bits.js';
import * as nal from './nal.js';
import { activeSets, readSlice } from './slice.js';

interface Previous {
  readonly pocLsb: number;
  readonly isBase: boolean;
  /** How far its order count lies after that of the last base picture that is needed. */
  readonly lead: number;
  traits?: { isDisposable: boolean };
}

/**
 * Apple gives every picture a reference type, though nothing predicts from half of them. That shows only when the next
 * picture drops one from the buffer. Leaving those out halves the lead-in.
 */
export class UnusedPictures {
  #previous: Previous | undefined;

  /** Takes the first slice of every picture, and the parameter sets in force. */
  follow(slice: Buffer, sets: readonly Buffer[]): void {
    const previous = this.#previous;
    this.#previous = unlessBad(() => {
      const active = activeSets(slice, sets);
      const { ordering } = readSlice(slice, active);
      const pocLsb = ordering?.pocLsb ?? 0;
      const isBase = nal.isOrderBase(slice);
      // Where the lead is not known, no base picture can be spared.
      if (!ordering || !previous) return { pocLsb, isBase, lead: Number.NaN };

      const step = orderStep(pocLsb, previous.pocLsb, active.sps.pocBits);
      const lead = previous.lead + step;
      const isDropped =
        ordering.longTermUses.length === 0 && ordering.shortTerm.every(({ deltaPoc }) => deltaPoc !== -step);
      const keepsOrder = !previous.isBase || (isBase && Math.abs(lead) < 2 ** (active.sps.pocBits - 1));
      const spared = isDropped && keepsOrder && !nal.isRandomAccess(slice) ? previous.traits : undefined;
      if (spared) spared.isDisposable = true;
      return { pocLsb, isBase, lead: previous.isBase && !spared ? step : lead };
    });
  }

  /** Has the last picture's traits marked, should the next show it to be unused. */
  watch(traits: { isDisposable: boolean }): void {
    if (this.#previous) this.#previous.traits = traits;
  }
}
