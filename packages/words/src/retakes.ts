import { isHesitation, keyOf } from './fillers.js';
import { endsClause, fullStopOf, hasLetters, oneLine, startsUnspaced, UNSPACED } from './text.js';
import type { Transcript, Word } from './transcript.js';

/** A passage that was marked because it is said again. */
export interface Retake {
  readonly startSeconds: number;
  readonly endSeconds: number;
  readonly text: string;
}

/** A word, or a character of an unspaced script. It falters if a hesitation or a long pause follows. */
type Token = { key: string; text: string; word: Word; wordIndex: number; endsClause: boolean; falters: boolean };

const MAX_TAKE_TOKENS = 80;
const REFRAIN_TOKENS = 400;
const MAX_GAP_SECONDS = 20;
const CHARACTERS = new RegExp(`(?=[${UNSPACED}])(?!\\p{M})|(?<=[${UNSPACED}])(?=[\\p{L}\\p{N}])`, 'u');
const IN_FULL: Record<string, string> = { "'s": ' is', "'re": ' are', "'ll": ' will', "'m": ' am', "n't": ' not' };
const LIGHT = /^(?:the|an?|so|now|just)$/;
const NUMBER = /^(?:\P{L}+|zero|one|two|three|four|five|six|seven|eight|nine|ten|[零一二三四五六七八九十])$/u;
const UNFINISHED = /^(?:the|an?|to|of|for|with|about|at|from|my|y?our|their|i|we|they|is|are|will|if)$/;
/** Spelled without spaces, so that it fits any script. */
const APOLOGY =
  '(iam)?sorry|(wh)?oops|nowait|waitno|(hang|hold)on|scratchthat|excuseme|onemoretime|' +
  '(letme|letis|iwill)(just)?((start|say|try|do|take)(that|this|it)?(again|over)|(redo|rephrase)(that|this|it)?)|' +
  'entschuldigung|nochmal|pardon|jerecommence|perdón|scusate|desculpa|すみません|もう一度|不对|重来';
const SELF_TALK = new RegExp(`^(no|oh|okay|wait)*((${APOLOGY})(no|oh|okay|again|imean)*)+$`);

function tokensOf({ words, language }: Transcript): Token[] {
  const tokens: Token[] = [];
  for (const [wordIndex, word] of words.entries()) {
    const inFull = word.text.replaceAll('’', "'").replace(/n't\b|'[a-z]+/g, (short) => IN_FULL[short] ?? short);
    for (const part of inFull.replaceAll('gonna', 'going to').split(/\s+|(?<=[、。，！？…—])/)) {
      const last = tokens.at(-1);
      const pauseSeconds = word.startSeconds - (last?.word.endSeconds ?? 0);
      if (last && pauseSeconds >= 0.25) last.endsClause = true;
      const isSigh = last?.endsClause && /^(?:okay|hm+|ugh)$/.test(keyOf(part));
      const isSkipped = word.isCut || word.isFiller || isSigh || isHesitation(keyOf(part), language);
      if (last && (isSkipped || pauseSeconds >= 1.2)) last.falters = true;
      for (const text of isSkipped ? [] : part.split(CHARACTERS)) {
        // Signs tell "C" from "C++", and "5" from "-5".
        const key = keyOf(text) + (text.match(/[\p{Sm}\p{Sc}#%]|-(?=\d)/gu) ?? []).join('');
        if (hasLetters(text)) tokens.push({ key, text, word, wordIndex, endsClause: endsClause(text), falters: false });
        else if (last) last.text += text;
      }
    }
  }
  return tokens;
}

const keysOf = (tokens: Token[]): string[] => tokens.map(({ key }) => key);
const spelled = (tokens: Token[]): string => keysOf(tokens).join('');
/** Counting is often repeated, and a character is half a word. */
const sizeOf = (key: string): number => (NUMBER.test(key) ? 0 : startsUnspaced(key) ? 0.5 : 1);
/** A word without its late vowels and final s, in which recognisers differ. Early vowels tell "left" from "lift". */
const outlineOf = (key: string): string => key.replace(/(?<=[a-z]{3})(?:s$|[aeiou]+(?=[a-z]))/g, '');

/** How many words to pass in each take, if they differ here only as a recogniser or a speaker might by chance. */
function stepOver([key = '', nextKey]: string[], [other = '', nextOther]: string[]): [number, number] | undefined {
  if (outlineOf(key) === outlineOf(other) || (LIGHT.test(key) && LIGHT.test(other))) return [1, 1];
  if (key + nextKey === other) return [2, 1];
  if (key === other + nextOther) return [1, 2];
  if (LIGHT.test(key) && nextKey === other) return [1, 0];
  return LIGHT.test(other) ? [0, 1] : undefined;
}

/** How many different words of a take come again, how many nearly do or do not, and where the next take is then. */
function compare(take: Token[], later: Token[]): Record<'same' | 'near' | 'lost' | 'reach', number> {
  const found = { same: 0, near: 0, lost: 0, reach: 0 };
  for (let at = 0; at < take.length && found.lost < 3; ) {
    const { key, text } = take[at] as Token;
    const others = keysOf(later.slice(found.reach, found.reach + 2));
    const step = stepOver(keysOf(take.slice(at, at + 2)), others);
    if (key === others[0]) found.same += take.findIndex((token) => token.key === key) < at ? 0 : sizeOf(key);
    else if (step) found.near++;
    else if (!(/[-–—]$/.test(text) && others[0]?.startsWith(key))) found.lost++;
    at += step?.[0] ?? 1;
    found.reach += step?.[1] ?? 1;
  }
  return found;
}

/** Whether a passage is a take of what comes `later`. The more signs of a fluff, the fewer words must be the same. */
function isTake(earlier: Token[], passage: Token[], later: Token[]): boolean {
  const talkAt = passage.findIndex((_, at) => passage.length - at < 12 && SELF_TALK.test(spelled(passage.slice(at))));
  const take = talkAt > 0 ? passage.slice(0, talkAt) : passage;
  const { same, near, lost, reach } = compare(take, later);
  const last = take.at(-1) as Token;
  const echo = later[reach - 1];
  const ahead = earlier.at(-1);
  const opens = !ahead || ahead.endsClause || ahead.falters || /^(?:so|now|and|but)$/.test(ahead.key);
  if (!echo || near > same / 3 || (!opens && take.slice(0, -1).some((token) => token.endsClause))) return false;
  if ([...passage, ...later.slice(0, reach)].some(({ word }) => word.speaker !== last.word.speaker)) return false;
  const trailsOff = /[–—…]$|\.\.$/.test(last.text) || UNFINISHED.test(last.key);
  const isBroken = last.text.endsWith('-') || (trailsOff && !echo.endsClause);
  // "Press it one more time" is no self-talk: that stands apart, wherever anything does.
  const isApart = isBroken || last.endsClause || last.falters || !passage.at(-1)?.endsClause;
  if (talkAt > 0) return isApart && lost < 3 && same >= 2 + lost;
  if (lost > 0 || /^(?:not|no|never)$/.test(later[reach]?.key ?? '')) return false;
  // Where clauses show, a take in the middle of one must be seen to break off.
  if (!opens && !last.falters && !(isBroken && last.endsClause) && later.some((token) => token.endsClause))
    return false;
  if (isBroken) return same >= (opens ? 3 : 4) - Number(last.falters);
  const elsewhere = spelled([...earlier.slice(0, -2 * take.length), ...later.slice(reach)]);
  const isRefrain = echo.endsClause && (elsewhere.includes(spelled(take)) || /[,;:—]$/.test(last.text));
  if (isRefrain || take.some(({ text }) => /[!！♪♫]/.test(text))) return false;
  // "It is a hash table. A hash table is", "We can. We can do more" and "It is? It is." go on from what was said.
  const stop = fullStopOf(last.text);
  if (stop && (!opens || stop !== fullStopOf(echo.text))) return opens && same >= 7 && !/[?？]/.test(stop);
  return same >= (opens ? (echo.endsClause ? 6 : 4) : 7) - Number(last.falters);
}

/** Sets `isCut` on false starts, and on what is said again soon after. The last take stays, as does what is in doubt. */
export function markRetakes(transcript: Transcript): { transcript: Transcript; retakes: Retake[] } {
  const earlier = tokensOf(transcript);
  const words = [...transcript.words];
  const retakes: Retake[] = [];
  // From the end, so that each take is compared with the one that stays.
  for (let later: Token[] = []; earlier.length > 1; ) {
    const next = earlier.pop() as Token;
    const last = earlier.at(-1) as Token;
    later = [next, ...later.slice(0, REFRAIN_TOKENS)];
    if (last.word === next.word || next.word.startSeconds - last.word.endSeconds > MAX_GAP_SECONDS) continue;
    const openings = keysOf(later.slice(0, last.endsClause && LIGHT.test(next.key) ? 2 : 1));
    for (let at = Math.max(0, earlier.length - MAX_TAKE_TOKENS); at < earlier.length - 1; at++) {
      const { key, word, wordIndex } = earlier[at] as Token;
      if (earlier[at - 1]?.word === word || !openings.includes(key)) continue;
      if (!isTake(earlier.slice(Math.max(0, at - REFRAIN_TOKENS), at), earlier.slice(at), later)) continue;
      const cut = words.slice(wordIndex, next.wordIndex).filter(({ speaker }) => speaker === word.speaker);
      for (const each of cut) words[words.indexOf(each, wordIndex)] = { ...each, isCut: true };
      const text = oneLine(cut.map((each) => each.text).join('\n'));
      retakes.push({ startSeconds: word.startSeconds, endSeconds: (cut.at(-1) as Word).endSeconds, text });
      // The take that stays moves up to this one's place, since there may be more before it.
      earlier.splice(at, earlier.length, { ...(later.shift() as Token), word, wordIndex });
    }
  }
  return { transcript: { ...transcript, words }, retakes: retakes.reverse() };
}
