/** Takes items in order, and gives each back a fixed number of calls later. `undefined` lies before and after them. */
export type Step<Input, Output = Input> = (next: Input | undefined) => Output | undefined;

/** Holds items back until those after them are known. */
export class Surroundings<Item> {
  readonly #items: (Item | undefined)[];
  readonly #before: number;

  constructor(before: number, after = before) {
    this.#items = Array(before + 1 + after).fill(undefined);
    this.#before = before;
  }

  /** Returns the item whose turn has come. */
  add(item: Item | undefined): Item | undefined {
    this.#items.shift();
    this.#items.push(item);
    return this.#items[this.#before];
  }

  /** That item, and those up to `reach` places from it. */
  near(reach = Infinity): Item[] {
    const items = this.#items.slice(Math.max(0, this.#before - reach), this.#before + reach + 1);
    return items.filter((item) => item !== undefined);
  }
}
