/** A fraction of whole numbers. */
export interface Rational {
  readonly num: number;
  readonly den: number;
}

const ABSENT = new Set(['', 'N/A', 'unknown', 'unspecified', 'reserved']);
const FLAGS = new Map(Object.entries({ 0: false, 1: true, false: false, true: true }));

/** For each of our names: how to read it, and ffprobe's name. */
type FieldTable = Readonly<
  Record<string, readonly ['text' | 'number' | 'integer' | 'positive' | 'flag' | 'ratio', string]>
>;
/** What is read by such a table. */
export type Known<Table extends FieldTable> = { readonly [Name in keyof Table]?: ReturnType<Fields[Table[Name][0]]> };

/** Typed access to one object of ffprobe's JSON. A field that is missing or of no use reads as undefined. */
export class Fields {
  readonly #values: Readonly<Record<string, unknown>>;

  constructor(json: unknown) {
    this.#values = typeof json === 'object' && json !== null ? (json as Record<string, unknown>) : {};
  }

  text(name: string): string | undefined {
    const value = this.#values[name];
    if (typeof value !== 'string' && typeof value !== 'number') return undefined;
    return ABSENT.has(String(value).trim()) ? undefined : String(value);
  }

  number(name: string): number | undefined {
    const value = Number(this.text(name));
    return Number.isFinite(value) ? value : undefined;
  }

  /** Undefined too where a number could not hold it exactly. */
  integer(name: string): number | undefined {
    const value = this.number(name);
    return Number.isSafeInteger(value) ? value : undefined;
  }

  /** ffprobe writes some as 0 and 1, and others as words. */
  flag(name: string): boolean | undefined {
    return FLAGS.get(this.text(name) ?? '');
  }

  /** For fields in which ffprobe writes zero, or -99, for "unknown". */
  positive(name: string): number | undefined {
    const value = this.number(name);
    return value !== undefined && value > 0 ? value : undefined;
  }

  ratio(name: string): Rational | undefined {
    const [, num, den] = /^(\d{1,15})[:/](\d{1,15})$/.exec(this.text(name) ?? '')?.map(Number) ?? [];
    return num && den ? { num, den } : undefined;
  }

  read<Table extends FieldTable>(table: Table): Known<Table> {
    const entries = Object.entries(table).map(([name, [kind, field]]) => [name, this[kind](field)]);
    return withoutUndefined(Object.fromEntries(entries));
  }

  hasList(name: string): boolean {
    return Array.isArray(this.#values[name]);
  }

  list(name: string): Fields[] {
    const value = this.#values[name];
    return Array.isArray(value) ? value.map((item) => new Fields(item)) : [];
  }

  object(name: string): Fields {
    return new Fields(this.#values[name]);
  }

  entries(): [string, string][] {
    return Object.entries(this.#values).map(([name, value]) => [name, String(value)]);
  }
}

/** So that what is absent is really absent, and not present as undefined. */
export function withoutUndefined<T extends object>(value: T): T {
  return Object.fromEntries(Object.entries(value).filter(([, field]) => field !== undefined)) as T;
}
