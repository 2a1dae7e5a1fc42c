import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parseCutList } from '../src/index.js';

// What `hushcut detect` of each release wrote for examples/talk.mp4. The files are never edited.
const stored = (name) => readFileSync(new URL(`fixtures/stored-${name}`, import.meta.url));

describe.each(['0.1.0', '0.2.0'])('a cut list that %s wrote', (release) => {
  const written = JSON.parse(stored(`${release}.json`).toString());
  const withSpeeds = ({ keep }) => keep.map((span) => ({ speed: 1, ...span }));
  const open = (extension) => parseCutList(stored(`${release}.${extension}`), { onWarning: expect.unreachable });

  test('opens whole as JSON', () => {
    expect(open('json')).toEqual(written);
  });

  test.each(['csv', 'txt'])('has the same spans as %s', (extension) => {
    expect(withSpeeds(open(extension))).toEqual(withSpeeds(written));
  });
});
