import { groups } from './groups.js';
import { endsClause, endsSentence, startsUnspaced } from './text.js';
import type { Transcript, Word } from './transcript.js';

export interface FillerOptions {
  /** Whether to mark the hesitations of the transcript's language. The default is true. */
  readonly hesitations?: boolean;
  /** More words or phrases, such as "you know". */
  readonly others?: readonly string[];
  /** Hears of an "um" that stays because the transcript states no language. */
  readonly onWarning?: (text: string) => void;
}

// Sounds that can answer or ask ("mm", "hm", "ah", "eh", "uh-huh") are left out on purpose.
const ANY_LANGUAGE = 'u+h+m*|u+mm+|[äö]+h+m+|e+h+m+|e+u+h+m*';
const UNKNOWN_LANGUAGE = 'ä+h+';
const BY_LANGUAGE = {
  en: 'u+m+|e+r|e+r{3,}|e+r+m+',
  de: '[äö]+h+|ä+m+',
  fr: 'he+u+h*',
  nl: 'e+h+',
  es: 'e+hh+|ee+h+|e+mm+|e{3,}',
  it: 'e+mm+|e{3,}',
  pt: 'é{2,}h*|ã+h+|a+hn+',
  da: 'ø+h+m*',
  no: 'ø+h+m*',
  nb: 'ø+h+m*',
  sv: 'ö+h+',
  fi: 'öö+',
  pl: 'yy+|e{3,}',
  cs: 'e{3,}|éé+',
  hu: 'öö+',
  tr: 'ıı+',
  ru: 'э(?:-?э)+м*|э+м+',
  uk: 'е(?:-?е)+м*|е+мм+',
  ja: 'えー+|え[ーえ]+っ?とー*|えっとー*',
  zh: '呃+',
};
const PATTERNS = new Map(
  Object.entries({ ...BY_LANGUAGE, '': UNKNOWN_LANGUAGE }).map(([language, sounds]) => [
    language,
    new RegExp(`^(?:${ANY_LANGUAGE}|${sounds})$`, 'u'),
  ]),
);
/** How many of a recogniser's words one hesitation may span, in a language without spaces. */
const MAX_HESITATION_PARTS = 5;
const PAUSE_SECONDS = 0.15;

/** Whether a word, in lower case and without punctuation, is only a sound. */
export function isHesitation(key: string, language = ''): boolean {
  return key.length < 40 && ((PATTERNS.get(language) ?? PATTERNS.get('')) as RegExp).test(key);
}

/** A word, or one of the words of a cue. */
interface Part {
  readonly text: string;
  readonly key: string;
  readonly word: Word;
}

const split = (text: string): string[] =>
  text.split(/\s+|(?<=[、。，！？…—])/).filter((part) => /[\p{L}\p{N}*]/u.test(part));

export function keyOf(text: string): string {
  const lower = text.normalize('NFC').toLowerCase().replaceAll('’', "'");
  return /[\p{L}\p{N}](?:.*[\p{L}\p{N}\p{M}])?/u.exec(lower)?.[0] ?? lower;
}

function* partsOf(words: readonly Word[]): Generator<Part> {
  for (const word of words) for (const text of split(word.text)) yield { text, key: keyOf(text), word };
}

function isApart(before: Part | undefined, after: Part | undefined): boolean {
  if (!before || !after) return true;
  return endsClause(before.text) || after.word.startSeconds - before.word.endSeconds >= PAUSE_SECONDS;
}

/** Whether parts that are spelled as a hesitation are something else here. */
function hasMeaning(parts: readonly Part[], first: number, last: number, hasLowerCase: boolean): boolean {
  const { text, key } = parts[last] as Part;
  const next = parts[last + 1];
  if (startsUnspaced(text)) {
    // Without spaces, only punctuation or a pause shows that this is not part of a longer word.
    const isOneCharacter = first === last && key.length === 1;
    return (
      /[!?！？]/.test(text) ||
      !isApart(parts[first - 1], parts[first]) ||
      (isOneCharacter && !isApart(parts[last], next))
    );
  }
  const isAbbreviation = hasLowerCase && /\p{Lu}{2}/u.test(text);
  const isAnswer = key === 'uh' && /^(?:huh|oh)$/.test(next?.key ?? '') && !isApart(parts[last], next);
  return first < last || isAbbreviation || isAnswer || /^['’]er/.test(text);
}

/** Sets `isCut` on fillers. A cue is marked only if it holds nothing else. */
export function markFillers(
  transcript: Transcript,
  { hesitations = true, others = [], onWarning }: FillerOptions = {},
): Transcript {
  const { words, language } = transcript;
  const hasLowerCase = words.some(({ text }) => /\p{Ll}/u.test(text));
  const phrases = others.map((phrase) => split(phrase).map(keyOf).join(' '));
  const isAllFillers = new Map<Word, boolean>();
  let hasUm = false;
  for (const parts of groups(partsOf(words), (_, before) => endsSentence(before.text))) {
    // The last part that a filler covers.
    let reach = -1;
    for (const [first, { word, key }] of parts.entries()) {
      let phrase = '';
      for (let last = first; last < parts.length; last++) {
        const part = parts[last] as Part;
        phrase += last === first || startsUnspaced(part.text) ? part.key : ` ${part.key}`;
        const mayBeSound = hesitations && last - first < MAX_HESITATION_PARTS && !phrase.includes(' ');
        const mayBeOther = phrases.some((other) => other.startsWith(phrase));
        if (part.word.speaker !== word.speaker || !(mayBeSound || mayBeOther)) break;
        const isSound = mayBeSound && isHesitation(phrase, language) && !hasMeaning(parts, first, last, hasLowerCase);
        if (isSound || phrases.includes(phrase)) reach = Math.max(reach, last);
      }
      const isFiller = first <= reach || Boolean(hesitations && word.isFiller);
      hasUm ||= key === 'um' && !isFiller;
      isAllFillers.set(word, isFiller && isAllFillers.get(word) !== false);
    }
  }
  if (hesitations && !language && hasUm) {
    onWarning?.('"um" stays: it is a word in some languages, and this states none.\nTo cut it, add --filler um.');
  }
  return { ...transcript, words: words.map((word) => (isAllFillers.get(word) ? { ...word, isCut: true } : word)) };
}
