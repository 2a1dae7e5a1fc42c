import { Option } from 'commander';

type CamelCase<Name> = Name extends `${infer First}-${infer Rest}` ? `${First}${Capitalize<CamelCase<Rest>>}` : Name;

/** What commander calls a flag, such as `minSound` for `--min-sound <time>`. */
type NameOf<Spelling> = Spelling extends `${string}--${infer Long}`
  ? CamelCase<Long extends `${infer Name} ${string}` ? Name : Long>
  : never;

/** An option of commander's, whose type says what it gives. */
type Flag<Spelling, Value> = Option & { readonly gives?: [name: NameOf<Spelling>, value: Value] };

/** Flags, each after the heading under which the help lists it. */
export type FlagList = readonly (string | Option)[];

/** What a command line gave for the flags of a list. */
export type FlagsOf<List extends FlagList> = {
  readonly [Each in List[number] as Each extends { gives?: [infer Name extends string, unknown] }
    ? Name
    : never]?: Each extends { gives?: [string, infer Value] } ? Value : never;
};

/** Without `parse`, a flag gives its text, or true if it takes none. */
export function flag<Spelling extends string, Value = Spelling extends `${string}>` ? string : boolean>(
  spelling: Spelling,
  help: string,
  parse?: (text: string, earlier: NoInfer<Value>) => Value,
): Flag<Spelling, Value> {
  const option = new Option(spelling, help);
  return parse ? option.argParser(parse) : option;
}

/** A flag as it is typed, from what commander calls it. */
export const spelled = (name: string): string => `--${name.replace(/[A-Z]/g, '-$&').toLowerCase()}`;

/** For a flag that may be repeated. */
export const collect = (text: string, earlier: string[] = []): string[] => [...earlier, text];
