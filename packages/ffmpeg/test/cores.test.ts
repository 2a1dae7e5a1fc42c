import { availableParallelism } from 'node:os';
import { expect, test } from 'vitest';
import { coresFor, sharingCores } from '../src/process/cores.js';

/** What a job that asks for `threads` gets while this many run. */
function shareAmong(jobCount, threads) {
  return sharingCores(async () => (jobCount > 1 ? shareAmong(jobCount - 1, threads) : coresFor({ threads })));
}

test('a job alone gets every core, or as many as it is told', async () => {
  expect(await shareAmong(1)).toBe(availableParallelism());
  expect([await shareAmong(1, 1), await shareAmong(1, 256)]).toEqual([1, 256]);
});

test('jobs at once share the cores, and each gets at least one', async () => {
  expect([await shareAmong(4, 256), await shareAmong(3, 256), await shareAmong(300)]).toEqual([64, 86, 1]);
});

test('a job that fails gives its share back', async () => {
  await expect(sharingCores(() => Promise.reject(new Error('failed')))).rejects.toThrow('failed');
  expect(await shareAmong(1, 256)).toBe(256);
});
