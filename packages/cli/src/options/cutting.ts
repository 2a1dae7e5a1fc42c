import type { DetectOptions } from '@hushcut/core';
import { type Command, Option } from 'commander';
import type { Invocation } from '../invocation.js';
import { addDetectorOptions, DETECTOR_FLAGS, type DetectorFlags, readDetectorOptions } from './detectors.js';
import { collect } from './input.js';
import {
  type Margins,
  parseMargins,
  parseSeconds,
  parseShare,
  parseSpeed,
  parseThreshold,
  parseTrack,
  parseTracks,
} from './numbers.js';
import { readSpans } from './spans.js';

export interface CuttingFlags extends DetectorFlags {
  noiseThreshold?: number | 'auto';
  duration?: number;
  minSound?: number;
  margin?: Margins;
  keepPause?: number;
  audioStream?: number;
  mergeAudio?: number[] | 'all';
  ignoreNoSilence?: boolean;
  cuts?: string;
  silentSpeed?: number;
  keep?: string[];
  cut?: string[];
  invert?: boolean;
}

// Not -a, which also chooses the track for an output that holds only one.
const DETECTION_FLAGS = [
  'noiseThreshold',
  'duration',
  'minSound',
  'margin',
  'keepPause',
  'mergeAudio',
  ...DETECTOR_FLAGS,
];

/** The flags of every command that decides what to cut. Their defaults are the library's. */
export function addCuttingOptions(command: Command): void {
  command
    .optionsGroup('Cutting:')
    .option(
      '-n, --noise-threshold <dB|auto>',
      'quieter than this is silence (default: -50dB, or lower if speech is quiet)',
      parseThreshold,
    )
    .option('-d, --duration <time>', 'shortest silence to cut (default: 0.5s)', parseSeconds)
    .option('--min-sound <time>', 'a click shorter than this does not break a pause', parseSeconds)
    .option('--margin <time[,time]>', 'kept before and after sound (default: 0.1s)', parseMargins)
    .option('--keep-pause <share>', 'keep this share, such as 25%, of what a pause would lose, up to 2s', parseShare)
    .option(
      '-a, --audio-stream <track>',
      'listen to this audio track alone, from 0 (default: speech on any stays)',
      parseTrack,
    )
    .addOption(
      new Option('--merge-audio [tracks]', 'listen to these tracks (0,2) or to all: silent only where all are')
        .argParser(parseTracks)
        .conflicts('audioStream'),
    )
    .option('--ignore-no-silence', 'exit with 0, not 3, when nothing was cut');
  addDetectorOptions(command)
    .optionsGroup('Editing:')
    .addOption(
      new Option('--cuts <file>', 'apply this cut list (JSON, CSV or Audacity labels) instead of detecting').conflicts(
        DETECTION_FLAGS,
      ),
    )
    .option('--silent-speed <factor>', 'play pauses this many times as fast instead of cutting them', parseSpeed)
    .option('--keep <from-to>', 'keep this span, such as 1:30-1:45; repeatable', collect)
    .option('--cut <from-to>', 'cut this span, such as 0-12 or 55:00-; repeatable', collect)
    .option('--invert', 'give only what would be removed');
}

/** The library's options for these flags. It reads the file of `--cuts`, for the recordings at the paths `inputs`. */
export async function readCuttingOptions(
  flags: CuttingFlags,
  { reporter, signal }: Invocation,
  inputs: readonly string[],
): Promise<Omit<DetectOptions, 'input'>> {
  const { margin } = flags;
  if (margin?.decimalReading) {
    reporter.warn(
      `--margin keeps ${margin.beforeSeconds} s before sound and ${margin.afterSeconds} s after it. ` +
        `For one margin on both sides, write ${margin.decimalReading}.`,
    );
  }
  const { readCutList } = await import('@hushcut/core');
  const onLittleKept = (text: string): void => {
    if (!flags.invert) reporter.warn(`${flags.cuts}: ${text} Or add --invert.`);
  };
  const reading = { inputs, signal, onMessage: reporter.message, onLittleKept };
  return {
    ...readDetectorOptions(flags),
    thresholdDb: flags.noiseThreshold,
    minSilenceSeconds: flags.duration,
    minSoundSeconds: flags.minSound,
    marginBeforeSeconds: margin?.beforeSeconds,
    marginAfterSeconds: margin?.afterSeconds,
    keepPauseShare: flags.keepPause,
    audioTracks: flags.audioStream === undefined ? flags.mergeAudio : [flags.audioStream],
    silentSpeed: flags.silentSpeed,
    keep: flags.keep && (await readSpans('--keep', flags.keep)),
    cut: flags.cut && (await readSpans('--cut', flags.cut)),
    invert: flags.invert,
    cutList: flags.cuts === undefined ? undefined : await readCutList(flags.cuts, reading),
  };
}
