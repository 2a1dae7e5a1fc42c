import type { DetectOptions, MotionArea } from '@hushcut/core';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { parseChance, parseCount } from './numbers.js';

export const DETECTOR_FLAGS = [
  'voice',
  'voiceThreshold',
  'voiceOnly',
  'motion',
  'motionThreshold',
  'motionArea',
] as const;

/** Each has the name of its option in the library. */
export type DetectorFlags = Pick<DetectOptions, (typeof DETECTOR_FLAGS)[number]>;

function parseArea(text: string): MotionArea {
  const parts = text.split(',').map((part) => part.trim());
  if (parts.length !== 4 || !parts.every((part) => /^\d+(\.\d+)?%?$/.test(part))) {
    throw new InvalidArgumentError('Give X,Y,W,H in pixels or percentages, such as 0,0,75%,100%.');
  }
  const [x, y, width, height] = parts.map((part) => (part.endsWith('%') ? part : Number(part)));
  return { x, y, width, height } as MotionArea;
}

export function addDetectorOptions(command: Command): Command {
  const voiceOption = (flags: string, text: string): Option => new Option(flags, text).conflicts('noiseThreshold');
  return command
    .optionsGroup('Voice and motion:')
    .addOption(voiceOption('--voice', 'go by speech, not loudness; loud music and laughter stay'))
    .addOption(voiceOption('--voice-only', 'the same, but cut music, laughter and applause too'))
    .addOption(
      voiceOption('--voice-threshold <p>', 'from 0 to 1; lower keeps more (default: 0.35)').argParser(parseChance),
    )
    .option('--motion', 'keep a pause wherever the picture changes')
    .option('--motion-threshold <pixels>', 'how many must change (default: 4)', parseCount)
    .option('--motion-area <x,y,w,h>', 'watch only this part, such as 0,0,75%,100%', parseArea);
}

export function readDetectorOptions(flags: DetectorFlags): DetectorFlags {
  return Object.fromEntries(DETECTOR_FLAGS.map((name) => [name, flags[name]]));
}

export const usesVoice = ({ voice, voiceOnly, voiceThreshold }: DetectorFlags): boolean =>
  Boolean(voice || voiceOnly || voiceThreshold);

export const usesMotion = ({ motion, motionArea, motionThreshold }: DetectorFlags): boolean =>
  Boolean(motion || motionArea || motionThreshold);
