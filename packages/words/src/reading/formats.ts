import { DISFLUENCY_MARK, startsUnspaced } from '../text.js';
import { type Fields, has, listAt, pieceOf, secondsOf, textAt, textOf } from './fields.js';
import { asWord, type Piece, respell } from './pieces.js';
import { readWhisperCpp } from './whisper-cpp.js';

/** A recogniser's JSON. A list at the top of the file, or JSON lines, stand under `segments`. */
interface Format {
  /** By what none of the later formats has. */
  is(root: Fields): boolean;
  /** Undefined if only phrases are timed. */
  read(root: Fields, isBytes: boolean): Piece[] | undefined;
  /** Where it is not simply stated at the top. */
  language?(root: Fields, pieces: readonly Piece[]): string;
  /** How to get the times of words, if it can come without them. */
  readonly advice?: string;
}

/** No word lasts ten seconds, nor under ten milliseconds. */
function areInMilliseconds(words: readonly Fields[]): boolean {
  return words.filter(({ start, end }) => Number(end) - Number(start) >= 10).length > words.length / 2;
}

/** Whether the words at a path have these fields and their times, in seconds. */
const hasWords = (root: Fields, path: string, ...fields: string[]): boolean =>
  ['start', 'end', ...fields].every((key) => has(root, `${path}.${key}`)) && !areInMilliseconds(listAt(root, path));

function unlessPhrases(pieces: Piece[]): Piece[] | undefined {
  const phrases = pieces.filter(({ text }) => /\S\s+\S/.test(text) || (startsUnspaced(text) && text.trim().length > 8));
  return phrases.length > pieces.length / 3 ? undefined : pieces;
}

function readSegments(root: Fields, unitsPerSecond = 1): Piece[] {
  return listAt(root, 'segments').flatMap((segment) => {
    const speaker = textAt(segment, 'speaker.name') || segment.speaker;
    const words = listAt(segment, 'words').map((word) => pieceOf(word, speaker, unitsPerSecond));
    // A segment that WhisperX could not align stays whole.
    return words.length > 0 ? respell(words, textOf(segment.text)) : [pieceOf(segment, speaker, unitsPerSecond)];
  });
}

/** Unless it is told the language, WhisperX writes "en" whatever it heard. */
function whisperLanguage(root: Fields, pieces: readonly Piece[]): string {
  const common = pieces.filter(({ text }) => /^\s*(?:the|and|you|that|this|with|of|it)\b/i.test(text));
  const isDoubtful = 'word_segments' in root && root.language === 'en' && common.length < 0.04 * pieces.length;
  return isDoubtful ? '' : textOf(root.language);
}

function readDeepgram(root: Fields): Piece[] {
  const best = listAt(root, 'results.channels').map((channel) => listAt(channel, 'alternatives')[0] ?? {});
  // Utterances repeat the channels' words, and both channels of a stereo file may say the same.
  const distinct = [...new Map(best.map((one, index) => [textOf(one.transcript) || index, one])).values()];
  return (best.length > 0 ? distinct : listAt(root, 'results.utterances')).flatMap((list, channel) =>
    listAt(list, 'words').map(({ punctuated_word, word, speaker, start, end }) =>
      pieceOf(
        { word: punctuated_word ?? word, start, end },
        distinct.length > 1 ? `${channel}:${speaker ?? 0}` : speaker,
      ),
    ),
  );
}

function deepgramLanguage(root: Fields): string {
  const heard = listAt(root, 'results.channels').flatMap(
    (channel) => listAt(channel, 'alternatives')[0]?.languages ?? channel.detected_language ?? [],
  );
  return new Set(heard).size === 1 ? textOf(heard[0]) : '';
}

/** Its API's response, also by channel, and its site's export, which has segments and other names for the times. */
function readElevenLabs(root: Fields): Piece[] {
  const passages = has(root, 'words') ? [root] : [...listAt(root, 'transcripts'), ...listAt(root, 'segments')];
  return passages.flatMap((passage) =>
    listAt(passage, 'words').map((word) => {
      const speaker = textAt(passage, 'speaker.name') || (word.speaker_id ?? word.speakerId ?? passage.channel_index);
      return pieceOf({ start: word.start_time, end: word.end_time, ...word }, speaker);
    }),
  );
}

function readPremiere(root: Fields): Piece[] {
  const names = new Map(listAt(root, 'speakers').map(({ id, name }) => [id, name]));
  return listAt(root, 'segments').flatMap((segment) =>
    listAt(segment, 'words').map(({ text, start, duration, type, tags }) => {
      const isFiller = Array.isArray(tags) && tags.some((tag) => tag === 'filler' || tag === 'disfluency');
      const written = textOf(text) || (isFiller ? DISFLUENCY_MARK : '');
      // Rounded, as a sum of decimals is not.
      const piece = pieceOf({ start, end: (Number(start) + Number(duration)).toFixed(6) }, names.get(segment.speaker));
      return { ...piece, text: type === 'punctuation' ? written : asWord(written), isFiller };
    }),
  );
}

function readHuggingFace(root: Fields): Piece[] | undefined {
  const pieces = listAt(root, 'chunks').map(({ timestamp, ...chunk }) => {
    const [start, end] = Array.isArray(timestamp) ? timestamp : [];
    return pieceOf({ ...chunk, start, end });
  });
  return unlessPhrases(respell(pieces, textOf(root.text)));
}

function readVosk(root: Fields): Piece[] {
  const results = [root, ...listAt(root, 'segments')].map((result) => listAt(result, 'alternatives')[0] ?? result);
  const words = [...results.flatMap((result) => listAt(result, 'result')), ...listAt(root, 'monologues.terms')];
  return words.map((word) => pieceOf(word));
}

export const FORMATS: Record<string, Format> = {
  'whisper.cpp': {
    is: (root) =>
      Array.isArray(root.transcription) && listAt(root, 'transcription').every((one) => one.offsets ?? one.tokens),
    read: (root, isBytes) => unlessPhrases(readWhisperCpp(root, isBytes)),
    // A model that knows only English reports any language.
    language: (root) => (listAt(root, 'model')[0]?.multilingual === false ? 'en' : textAt(root, 'result.language')),
    advice: 'Make it again with whisper-cli -ojf.',
  },
  Deepgram: {
    is: (root) => has(root, 'results.channels.alternatives', 'results.utterances.words'),
    read: readDeepgram,
    language: deepgramLanguage,
    advice: "Save Deepgram's whole response.",
  },
  ElevenLabs: {
    is: (root) =>
      has(root, 'language_code', 'languageCode', 'transcripts.language_code') &&
      has(root, 'words.type', 'transcripts.words.type', 'segments.words.type', 'segments.words.start_time'),
    read: readElevenLabs,
    language: (root) => textOf(root.language_code ?? root.languageCode) || textAt(root, 'transcripts.language_code'),
    advice: 'Make it again with timestamps_granularity=word.',
  },
  AssemblyAI: {
    is: (root) => ('audio_url' in root || 'audio_duration' in root) && 'words' in root && !hasWords(root, 'words'),
    read: (root) => (root.words ? listAt(root, 'words').map((word) => pieceOf(word, word.channel, 1000)) : undefined),
    language: (root) => textOf(root.language_code),
    advice: 'Fetch it again from AssemblyAI when its status is "completed".',
  },
  Premiere: {
    is: (root) => has(root, 'speakers', 'segments.words.tags') && has(root, 'segments.words.duration'),
    read: readPremiere,
  },
  'Hugging Face': {
    is: (root) => has(root, 'chunks.timestamp'),
    read: readHuggingFace,
    language: (root) => textAt(root, 'chunks.language') || textOf(root.language),
    advice: 'Make it again with return_timestamps="word".',
  },
  'parakeet-mlx': {
    is: (root) => hasWords(root, 'sentences.tokens', 'text'),
    read: (root) => listAt(root, 'sentences.tokens').map((token) => ({ ...pieceOf(token), text: textOf(token.text) })),
  },
  Vosk: {
    is: (root) =>
      ['', 'segments.'].some((top) => has(root, `${top}result.word`, `${top}alternatives.result.word`)) ||
      hasWords(root, 'monologues.terms'),
    read: readVosk,
  },
  MacWhisper: {
    is: (root) => has(root, 'segments.words.text') && areInMilliseconds(listAt(root, 'segments.words')),
    read: (root) => readSegments(root, 1000),
  },
  "OpenAI's API": {
    is: (root) => hasWords(root, 'words', 'word'),
    // Its words have no punctuation.
    read: (root) =>
      respell(
        listAt(root, 'words').map((word) => pieceOf(word)),
        textOf(root.text),
      ),
  },
  'Whisper, WhisperX, whisper-timestamped': {
    is: (root) => hasWords(root, 'segments.words', 'word') || hasWords(root, 'segments.words', 'text'),
    read: (root) => readSegments(root),
    language: whisperLanguage,
  },
};

/** What is not read, by a path that only its JSON has, or by its opening. */
export const OTHER_FORMATS: Record<string, string | RegExp> = {
  "Amazon Transcribe's JSON": 'results.transcripts',
  "Google Cloud's JSON": 'results.alternatives.transcript',
  "Speechmatics' JSON": 'results.alternatives.content',
  "Azure's JSON": 'recognizedPhrases',
  "Rev's JSON": 'monologues.elements',
  "Gladia's JSON": 'result.transcription.utterances',
  "Soniox's JSON": 'tokens.start_ms',
  "YouTube's json3": 'events.segs',
  "Podcasting 2.0's JSON": 'segments.body',
  'a cut list': 'keep',
  'ASS or SSA': /^\s*\[Script Info\]/i,
  'TTML or other XML': /^\s*<(?:\?xml|tt\b)/,
  "whisper.cpp's karaoke script": /^#!\/bin\/bash\s+ffmpeg /,
};

export const durationOf = (root: Fields): number | undefined =>
  secondsOf(root.duration ?? root.audio_duration ?? textAt(root, 'metadata.duration'));
