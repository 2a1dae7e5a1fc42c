// What hushcut's own transcripts are asked for with, and saved as.
import { groups } from './groups.js';
import { endsSentence, endsUnspaced, startsUnspaced } from './text.js';
import type { Transcript, Word } from './transcript.js';

/** The models of OpenAI's that are fetched by name. */
export const MODEL_NAMES = /^((tiny|base|small|medium)(\.en)?|large(-v2|-v3(-turbo)?)?|turbo)$/;

/** Whisper's JSON, with a segment for each sentence. */
export function writeTranscript({ words, language, durationSeconds }: Transcript): string {
  const spelled = words.map((word, at) => {
    const isUnspaced = startsUnspaced(word.text) || endsUnspaced(words[at - 1]?.text ?? '');
    return { ...word, text: `${isUnspaced && !word.isAfterSpace ? '' : ' '}${word.text}` };
  });
  const textOf = (some: readonly Word[]): string => some.map(({ text }) => text).join('');
  const sentences = groups(spelled, (word, before) => endsSentence(before.text) || word.speaker !== before.speaker);
  const segments = Array.from(sentences, (own, id) => ({
    id,
    start: own[0]?.startSeconds,
    end: own.at(-1)?.endSeconds,
    speaker: own[0]?.speaker,
    text: textOf(own),
    words: own.map(({ text, startSeconds, endSeconds }) => ({ word: text, start: startSeconds, end: endSeconds })),
  }));
  return `${JSON.stringify({ text: textOf(spelled), language, duration: durationSeconds, segments }, null, 1)}\n`;
}
