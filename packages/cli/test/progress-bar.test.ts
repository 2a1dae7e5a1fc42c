import { expect, test } from 'vitest';
import { formatProgress } from '../src/terminal/progress-bar.js';

const halfway = { processedSeconds: 1830, durationSeconds: 3660, percent: 50, etaSeconds: 65 };

test('the bar shows the position in the input and the time left', () => {
  expect(formatProgress(halfway, 80)).toBe('[###############---------------]  50%  30:30 / 1:01:00  ETA 1:05');
});

test('with no known length it shows the position alone', () => {
  expect(formatProgress({ processedSeconds: 59.6 }, 80)).toBe('1:00 read');
});

test('the line never wraps', () => {
  for (let columns = 1; columns < 90; columns++) expect(formatProgress(halfway, columns).length).toBeLessThan(columns);
});

test('a first pass is named, and gives no time for the whole', () => {
  const progress = { processedSeconds: 0, durationSeconds: 3660, percent: 20, firstPass: halfway };
  expect(formatProgress(progress, 80)).toBe('[######------------------------]  20%  first pass 30:30 / 1:01:00');
});
