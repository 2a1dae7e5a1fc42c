import { refuse } from './refuse.js';

export function checkLoudness(lufs: number | undefined): void {
  if (typeof lufs !== 'number' || (lufs >= -60 && lufs <= -5)) return;
  refuse(`the loudness must be from -60 to -5 LUFS, such as -16, not ${lufs}.`);
}
