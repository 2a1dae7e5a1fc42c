import { refuse } from '@hushcut/error';
import leven from 'leven';
import * as z from 'zod/mini';

interface Wording {
  /** What it is, in words that suit its flag too. */
  readonly title?: string;
  /** What people call it who know the command's flags, or other tools. */
  readonly synonyms?: readonly string[];
}

/** What one option may be. */
export interface Rule<Value> extends Wording {
  readonly schema: z.ZodMiniType<Value>;
  /** Completes "… must be". */
  readonly expected: string;
  readonly default?: Value;
  /** Whether `false` counts as absent, so that `condition && value` can switch it off. */
  readonly mayBeFalse?: boolean;
}

export interface RuleWithDefault<Value> extends Rule<Value> {
  readonly default: Value;
}

export type Rules = Readonly<Record<string, Rule<unknown>>>;
type ValueOf<Each> = Each extends Rule<infer Value> ? Value : never;

/** Options as they are given. */
export type OptionsOf<Table> = { readonly [Name in keyof Table]?: ValueOf<Table[Name]> };

/** The same once they are read: those that have a default are there. */
export type Filled<Table> = OptionsOf<Table> & {
  readonly [Name in keyof Table as Table[Name] extends RuleWithDefault<unknown> ? Name : never]: ValueOf<Table[Name]>;
};

export function rule<Value>(kind: Rule<Value>, own: Wording & { default: NoInfer<Value> }): RuleWithDefault<Value>;
export function rule<Value>(kind: Rule<Value>, own: Wording & { mayBeFalse?: boolean }): Rule<Value>;
export function rule<Value>(kind: Rule<Value>, own: Partial<Rule<Value>>): Rule<Value> {
  return { ...kind, ...own };
}

export const kind = <Value>(expected: string, schema: z.ZodMiniType<Value>): Rule<Value> => ({ expected, schema });

/** For what is no plain data, and passes as it is. */
export const instance = <Value>(expected: string, accepts: (value: unknown) => boolean): Rule<Value> =>
  kind(expected, z.custom<Value>(accepts));

export const callback = <Value>(): Rule<Value> => instance('a function', (value) => typeof value === 'function');

export const range = (min: number, max: number, unit: string): Rule<number> =>
  kind(`from ${min} to ${max} ${unit}`, z.number().check(z.gte(min), z.lte(max)));

const toBoolean = z.transform((value: boolean | 0 | 1) => Boolean(value));
export const FLAG: Rule<boolean> = kind('true or false', z.pipe(z.literal([true, false, 1, 0]), toBoolean));

const MAX_SHOWN_CHARACTERS = 60;

/** Short enough for a message, whatever it is. */
export function show(value: unknown, depth = 2): string {
  if (typeof value === 'string') return `'${value.slice(0, MAX_SHOWN_CHARACTERS)}'`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (depth === 0) return '…';
  const listed = (texts: string[]): string => [...texts.slice(0, 4), ...(texts.length > 4 ? ['…'] : [])].join(', ');
  if (Array.isArray(value)) return `[${listed(value.slice(0, 5).map((item) => show(item, depth - 1)))}]`;
  if (value.constructor && value.constructor.name !== 'Object') return `an instance of ${value.constructor.name}`;
  const members = Object.entries(value).slice(0, 5);
  return `{ ${listed(members.map(([key, item]) => `${key.slice(0, MAX_SHOWN_CHARACTERS)}: ${show(item, depth - 1)}`))} }`;
}

function readOption(name: string, { schema, expected, title }: Rule<unknown>, value: unknown): unknown {
  const { data, error } = schema.safeParse(value);
  if (!error) return data;
  const [index] = error.issues[0]?.path ?? [];
  const wrong = Array.isArray(value) && typeof index === 'number' ? `one with ${show(value[index])}` : show(value);
  refuse(`${title ? `${title} (${name})` : name} must be ${expected}, not ${wrong}.`);
}

/** Those of a table's options that are given, checked. `null` counts as absent. */
export function givenOptions<Table extends Rules>(table: Table, options: object): OptionsOf<Table> {
  const entries = Object.entries(table).flatMap(([name, each]) => {
    const value: unknown = Reflect.get(options, name);
    const isAbsent = value === undefined || value === null || (value === false && each.mayBeFalse);
    return isAbsent ? [] : [[name, readOption(name, each, value)]];
  });
  return Object.fromEntries(entries);
}

/** All of a table's options, checked and with their defaults. */
export function readOptions<Table extends Rules>(table: Table, options: object): Filled<Table> {
  const defaults = Object.fromEntries(Object.entries(table).map(([name, each]) => [name, each.default]));
  return { ...defaults, ...givenOptions(table, options) } as Filled<Table>;
}

const plain = (name: string): string => name.toLowerCase().replace(/[-_]|(seconds|secs?|ms|db)$/g, '');

/** The keys that the table lacks, each with a sentence on the option that it most likely means, if there is one. */
export function unknownKeys(table: Rules, options: object): { key: string; hint?: string }[] {
  const unknown = Object.keys(options).filter((key) => !Object.hasOwn(table, key));
  return unknown.slice(0, 20).map((key) => {
    const wanted = plain(key.slice(0, MAX_SHOWN_CHARACTERS));
    const [nearest] = Object.entries(table)
      .flatMap(([name, { synonyms = [] }]) =>
        [name, ...synonyms].map((spelling) => ({ name, distance: leven(wanted, plain(spelling)) })),
      )
      .filter(({ distance }) => distance <= wanted.length / 3)
      .sort((a, b) => a.distance - b.distance);
    return { key: show(key), hint: nearest && `Did you mean ${nearest.name}?` };
  });
}
