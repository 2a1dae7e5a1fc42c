import { readOptions, SETTINGS } from '@hushcut/decide/internal';
import { expect, test } from 'vitest';
import { settingsOf } from '../src/page/state/choices.js';
import { USUAL_CHOICES, upgradeChoices } from '../src/page/state/stored-choices.js';

const TIMES = { minSilenceSeconds: 0.75, marginBeforeSeconds: 0.05, marginAfterSeconds: 0.3 };
const FIRST = { isAuto: false, thresholdDb: -35, ...TIMES, track: '1', encoderOptions: '-crf 30' };
const ADDED = { minSoundSeconds: 0.1, silentSpeed: 4, loudnessLufs: -16 };
const SECOND = { ...FIRST, isVoice: false, isAuto: true, motion: '0,0,70%,100%', extension: 'mkv', ...ADDED };
const OFF = { motion: 'off', silentSpeed: 0, loudnessLufs: 0, track: '0', encoderOptions: '' };
const THIRD = { ...SECOND, ...OFF, isVoice: true, isVoiceOnly: true, keepPauseShare: 0.25, captions: 'vtt' };
const SHARED = { ...TIMES, minSoundSeconds: 0, keepPauseShare: 0, audioTracks: [1], encoderArgs: ['-crf', '30'] };
const motionArea = { x: 0, y: 0, width: '70%', height: '100%' };

test.each([
  ['first', FIRST, { ...SHARED, thresholdDb: -35 }],
  ['second', SECOND, { ...SHARED, ...ADDED, thresholdDb: 'auto', motion: true, motionArea }],
  ['third', THIRD, { ...TIMES, voice: true, voiceOnly: true, minSoundSeconds: 0.1, keepPauseShare: 0.25 }],
])('the settings that the %s release left in a browser open whole', (_, stored, settings) => {
  const upgraded = JSON.parse(JSON.stringify({ ...USUAL_CHOICES, ...upgradeChoices(stored) }));
  expect(settingsOf({ ...upgraded, ...readOptions(SETTINGS, upgraded) })).toEqual(settings);
  expect(upgraded).toMatchObject({ extension: stored.extension ?? '', captions: stored.captions ?? '' });
  expect(upgradeChoices(upgraded)).toEqual(upgraded);
});
