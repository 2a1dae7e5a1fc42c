export type Mark = 'keep' | 'cut';

const anyOf = (words: string): string => `(?:${words.replaceAll(' ', '|')})`;
const whole = (pattern: string): RegExp => new RegExp(`^${pattern}$`, 'u');

const KEEP_VERB = anyOf('keep kept retain(?:ed)? included? used? behalten garder conserver mantener manter');
const PLAIN_CUT_VERB = anyOf('remove delete discard omit exclude erase');
const CUT_VERB = anyOf(
  `${PLAIN_CUT_VERB} cut removed deleted discarded omitted excluded drop(?:ped)? skip(?:ped)? reject(?:ed)? del rm deletion removal ` +
    'löschen entfernen schneiden raus couper supprimer cortar eliminar borrar remover',
);
const KEEP_STATE = anyOf('speech sound voiced? loud audible active enabled? selected wanted good ok');
const CUT_STATE = anyOf('silence silent pause quiet muted? inactive disabled? unwanted unused bad trash stille');
const KEEP = whole(`(?:${KEEP_VERB}|${KEEP_STATE})`);
const CUT = whole(`(?:${CUT_VERB}|${CUT_STATE})`);
const VERB = whole(`(?:${KEEP_VERB}|${CUT_VERB})`);
const NEGATION = whole(anyOf('not no non dont never'));
const FILLER = whole(
  anyOf('is has to be do should please this that these it me out here part row clip segment flag s ms sec marked for'),
);
const ORDER_TO_CUT = new RegExp(`^(?:please )?(?:${PLAIN_CUT_VERB}|cut (?:out|this)) `, 'u');
const MAYBE_ORDER = new RegExp(
  `^(?:please )?(?:cut|drop|skip) (?!to )|\\b${PLAIN_CUT_VERB}d?$|\\b(?:not|dont) keep\\b|\\b(?:cut|remove|delete) (?:this|it|out)\\b|\\b(?:leave|take|edit) out\\b|^(?:long|short) (?:silence|pause)$`,
  'u',
);
const MENTION = new RegExp(`\\b(?:${PLAIN_CUT_VERB}d?|cut|silence|silent)\\b`, 'u');
const DOUBT = /^(\?+|maybe|perhaps|unsure|undecided|tbd)$|\b(keep|cut|remove|delete) ?[:=] ?(no|false|0)$/i;

/** The words of a name such as `isSilent`, `start_ms` or `Don't cut`, in lower case. */
export function wordsOf(text: string): string[] {
  const spaced = text.replace(/(?<=[a-z])(?=[A-Z])/g, ' ').replace(/n['’]t\b/gi, 'nt');
  return spaced.toLowerCase().match(/\p{L}+/gu) ?? [];
}

/** A text that is a mark and no more: `cut 2`, `to be removed`, `is_silent`. A verb orders; other words describe. */
export function plainMark(text: string): { mark: Mark; isOrder: boolean } | undefined {
  const words = wordsOf(text).filter((word) => !FILLER.test(word));
  const [word = '', ...others] = words.filter((word) => !NEGATION.test(word));
  if (others.length > 0 || !(KEEP.test(word) || CUT.test(word))) return undefined;
  // The no of "cut no. 2" negates nothing.
  if (words.at(-1) !== word) return undefined;
  const isNegated = words.length % 2 === 0;
  return { mark: KEEP.test(word) === isNegated ? 'cut' : 'keep', isOrder: VERB.test(word) };
}

/** What free text says of its span. A `mention` has a word of cutting inside a name, such as `the final cut`. */
export function labelMark(text: string): Mark | 'unclear' | 'mention' | undefined {
  if (DOUBT.test(text)) return 'unclear';
  const clauses = text.split(/[,;:()[\]/]|\s[-–—]\s/);
  const orders = clauses.map(plainMark).filter((found) => found?.isOrder || (found && clauses.length === 1));
  const phrase = wordsOf(text).join(' ');
  const marks = new Set(orders.map((found) => found?.mark));
  if (marks.size === 0 && ORDER_TO_CUT.test(phrase)) marks.add('cut');
  if (marks.size > 1 || (marks.has('cut') && /\?|\b(maybe|perhaps)\b/i.test(text))) return 'unclear';
  if (marks.size === 1) return [...marks][0];
  if (MAYBE_ORDER.test(phrase)) return 'unclear';
  return MENTION.test(phrase) ? 'mention' : undefined;
}

/** A yes or a no, as people and spreadsheets write them. */
export function flagOf(text: string): boolean | undefined {
  if (/^(y|yes|t|true|on|1(\.0+)?|x|\[x\]|\+|[✓✔☑✅]\ufe0f?|ja|wahr|oui|vrai|s[ií]|verdadero)$/iu.test(text))
    return true;
  return /^(n|no|f|false|off|0(\.0+)?|\[ ?\]|[✗✘☐❌]|nein|falsch|non|faux|falso)$/iu.test(text) ? false : undefined;
}
