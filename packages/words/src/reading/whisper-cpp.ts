import { type Fields, listAt, secondsOf, textAt, textOf } from './fields.js';
import { type Piece, unreadable } from './pieces.js';

/** How far a segment and its tokens may differ in their start, and in their length. */
const SLACK_MILLISECONDS = { start: 100, length: 250 };

const fromOf = (timed?: Fields): number => Number.parseFloat(textAt(timed, 'offsets.from'));
const toOf = (timed?: Fields): number => Number.parseFloat(textAt(timed, 'offsets.to'));

function tokensOf(segment: Fields): Fields[] {
  const tokens = listAt(segment, 'tokens').filter(({ offsets }) => offsets);
  return tokens.length > 0 ? tokens : [segment];
}

const leadOf = (segment: Fields): number => fromOf(segment) - fromOf(tokensOf(segment)[0]);

/** With --vad, only the segments are on the recording's clock. Tokens can follow theirs unless it lost a pause. */
function vadDelayOf(segment: Fields): number {
  const lead = leadOf(segment);
  if (Math.abs(toOf(segment) - toOf(tokensOf(segment).at(-1)) - lead) <= SLACK_MILLISECONDS.length) return lead;
  throw unreadable('its words are timed without the pauses.\nMake it again with whisper-cli -ojf, without --vad.');
}

/** With `isBytes`, each character of a text is one byte of UTF-8: a token may end in the middle of a character. */
export function readWhisperCpp(root: Fields, isBytes: boolean): Piece[] {
  if (listAt(root, 'params')[0]?.translate === true) {
    throw unreadable('this is a translation, not what was said.\nMake it again without -tr.');
  }
  const segments = listAt(root, 'transcription');
  const isVad = segments.filter((segment) => leadOf(segment) > SLACK_MILLISECONDS.start).length > segments.length / 3;
  const decoder = new TextDecoder();
  const pieces: Piece[] = [];
  let unfinished: Piece | undefined;
  for (const segment of segments) {
    const delay = isVad ? vadDelayOf(segment) : 0;
    for (const token of tokensOf(segment)) {
      const written = textOf(token.text);
      if (/^(?:\[_\w+\]|<\|.*\|>)$/.test(written)) continue;
      const bytes = isBytes ? Uint8Array.from(written, (byte) => byte.charCodeAt(0)) : undefined;
      const piece = {
        text: (unfinished?.text ?? '') + (bytes ? decoder.decode(bytes, { stream: true }) : written),
        startSeconds: unfinished?.startSeconds ?? secondsOf(fromOf(token) + delay, 1000),
        endSeconds: secondsOf(toOf(token) + delay, 1000),
        speaker: textOf(segment.speaker) || undefined,
      };
      unfinished = written && !piece.text.trim() ? piece : undefined;
      if (!unfinished) pieces.push(piece);
    }
  }
  return pieces;
}
