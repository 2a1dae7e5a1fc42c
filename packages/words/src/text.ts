const SCRIPTS = ['Han', 'Hiragana', 'Katakana', 'Thai', 'Lao', 'Khmer', 'Myanmar', 'Tibetan'];
/** The inside of a character class: the scripts that put no spaces between words. */
export const UNSPACED = `${SCRIPTS.map((script) => `\\p{sc=${script}}`).join('')}ーｰﾞﾟ`;
const STARTS_UNSPACED = new RegExp(`^[^\\p{L}\\p{N}]*[${UNSPACED}]`, 'u');
const ENDS_UNSPACED = new RegExp(`[${UNSPACED}][^\\p{L}\\p{N}]*$`, 'u');
const LINE_BREAK_IN_UNSPACED = new RegExp(`\\n(?<=[${UNSPACED}、。，！？]\\n)(?=[${UNSPACED}])`, 'gu');
/** Any space but a single plain one. */
const ODD_SPACE = /[\s\p{Cc}]{2,}|[^\S ]|\p{Cc}/gu;

/** What whisper-timestamped writes where it suspects a hesitation. It may as well be speech that Whisper missed. */
export const DISFLUENCY_MARK = '[*]';

export const hasLetters = (text: string): boolean => /[\p{L}\p{N}]/u.test(text);
export const startsUnspaced = (text: string): boolean => STARTS_UNSPACED.test(text);
export const endsUnspaced = (text: string): boolean => ENDS_UNSPACED.test(text.slice(-8));

/** On one line, with single spaces. */
export function oneLine(text: string): string {
  return text
    .replace(ODD_SPACE, (space) => (/[\r\n]/.test(space) ? '\n' : ' '))
    .replace(LINE_BREAK_IN_UNSPACED, '')
    .replaceAll('\n', ' ')
    .trim();
}

/** The mark with which a text ends a sentence, if it does. An ellipsis only trails off. */
export function fullStopOf(text: string): string | undefined {
  const tail = text.trimEnd().slice(-12);
  if (/\b(?:Mrs?|Ms|Dr|Prof|St|vs|e\.g|i\.e)\.$/.test(tail)) return undefined;
  return /(?<!\.)([.!?。！？؟।]|[!?]{2})["'\p{Pe}\p{Pf}]*$/u.exec(tail)?.[1];
}

export const endsSentence = (text: string): boolean => fullStopOf(text) !== undefined;
export const endsClause = (text: string): boolean =>
  /[,;:…—–、，；：،]$|\.\.$/.test(text.trimEnd()) || endsSentence(text);
