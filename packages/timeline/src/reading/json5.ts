import { evaluate, parse, type ValueNode } from '@humanwhocodes/momoa';
import { ReadError, type ReadErrorCode } from './error.js';

interface ParsedJson {
  readonly value: unknown;
  /** The line of a top-level field, or of an element of it. That of the whole, if it has no such field. */
  lineOf(field: string, index?: number): number;
}

const CURLY_QUOTE = /[“”„‘’]/;

/** What people type beyond JSON5: `#` comments, and a word processor's quotes in place of all straight ones. */
function straighten(text: string): string {
  const plain = text.replace(/^[ \t]*#.*/gm, '');
  return /["']/.test(plain) ? plain : plain.replace(/[“”„]/g, '"').replace(/[‘’]/g, "'");
}

function explain(error: Error & { readonly offset?: number }, text: string): string {
  if (error instanceof RangeError) return 'it is nested too deeply.\nCheck that it is the right file.';
  const cause = error.message.replace(/\.? \(\d+:\d+\)$/, '').replace(/^\w/, (first) => first.toLowerCase());
  const next = CURLY_QUOTE.test(text.charAt(error.offset ?? 0))
    ? 'Type straight quotes in place of curly ones.'
    : 'Look for a missing or extra comma, quote or bracket, here or just above.';
  return `${cause}.\n${next}`;
}

function lineFinder(body: ValueNode): ParsedJson['lineOf'] {
  const members = body.type === 'Object' ? body.members : [];
  const fields = new Map(members.map(({ name, value }) => [name.type === 'String' ? name.value : name.name, value]));
  return (field, index = -1) => {
    const value = fields.get(field) ?? body;
    return ((value.type === 'Array' && value.elements[index]) || value).loc.start.line;
  };
}

/** JSON as people type it. Throws a `ReadError` with this `code`, the line and the cause. */
export function parseJson5(text: string, code: ReadErrorCode): ParsedJson {
  const plain = straighten(text);
  try {
    const { body } = parse(plain, { mode: 'json5' });
    return { value: evaluate(body), lineOf: lineFinder(body) };
  } catch (error) {
    const { line } = error as { line?: number };
    throw new ReadError(code, `this is not valid JSON: ${explain(error as Error, plain)}`, line);
  }
}
