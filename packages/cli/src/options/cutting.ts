import type { DetectOptions } from '@hushcut/core';
import { type Command, Option } from 'commander';
import type { Reporter } from '../terminal/reporter.js';
import { type Margins, parseMargins, parseSeconds, parseThresholdDb, parseTrack, parseTracks } from './numbers.js';

export interface CuttingFlags {
  noiseThreshold?: number;
  duration?: number;
  margin?: Margins;
  audioStream?: number;
  mergeAudio?: number[] | 'all';
  ignoreNoSilence?: boolean;
}

/** The flags of every command that decides what to cut. Their defaults are the library's. */
export function addCuttingOptions(command: Command): void {
  command
    .optionsGroup('Cutting:')
    .option('-n, --noise-threshold <dB>', 'quieter than this is silence (default: -50dB)', parseThresholdDb)
    .option('-d, --duration <time>', 'shortest silence to cut (default: 0.5s)', parseSeconds)
    .option('--margin <time[,time]>', 'kept before and after sound (default: 0.1s)', parseMargins)
    .option('-a, --audio-stream <track>', 'audio track to listen to, from 0 (default: 0)', parseTrack)
    .addOption(
      new Option('--merge-audio [tracks]', 'listen to these tracks (0,2) or to all: silent only where all are')
        .argParser(parseTracks)
        .conflicts('audioStream'),
    )
    .option('--ignore-no-silence', 'exit with 0, not 3, when nothing was cut');
}

export function readCuttingOptions(flags: CuttingFlags, reporter: Reporter): Omit<DetectOptions, 'input'> {
  const { margin } = flags;
  if (margin?.decimalReading) {
    reporter.warn(
      `--margin keeps ${margin.beforeSeconds} s before sound and ${margin.afterSeconds} s after it. ` +
        `For one margin on both sides, write ${margin.decimalReading}.`,
    );
  }
  return {
    thresholdDb: flags.noiseThreshold,
    minSilenceSeconds: flags.duration,
    marginBeforeSeconds: margin?.beforeSeconds,
    marginAfterSeconds: margin?.afterSeconds,
    audioTracks: flags.audioStream === undefined ? flags.mergeAudio : [flags.audioStream],
  };
}
