/** A transcript with a word every 0.4 s. A `|` is a pause of 2 s. */
export function spoken(text, fields = {}) {
  const words = [];
  let at = 0;
  for (const word of text.split(' ')) {
    if (word !== '|') words.push({ text: word, startSeconds: at / 10, endSeconds: (at + 3) / 10 });
    at += word === '|' ? 20 : 4;
  }
  return { words, ...fields };
}

export const byCue = (...texts) => ({
  isByCue: true,
  words: texts.map((text, index) => ({ text, startSeconds: 3 * index, endSeconds: 3 * index + 2 })),
});

/** The words, with those to cut in brackets. */
export const shown = ({ words }) =>
  words
    .map(({ text, isCut }) => (isCut ? `[${text}]` : text))
    .join(' ')
    .replaceAll('] [', ' ');

export const ALL = { version: 1, keep: [{ start: 0, end: 100_000 }] };
