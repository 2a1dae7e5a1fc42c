import { type Command, Option } from 'commander';
import { collect } from './input.js';
import {
  checkArea,
  type Margins,
  parseChance,
  parseCount,
  parseLoudness,
  parseMargins,
  parseSeconds,
  parseShare,
  parseSpeed,
  parseThreshold,
  parseTrack,
  parseTracks,
} from './numbers.js';

/** The flags that are more than a setting under its own name. */
export interface CuttingFlags {
  settings?: string;
  noiseThreshold?: number | 'auto';
  duration?: number;
  margin?: Margins;
  motionArea?: string;
  audioStream?: number;
  mergeAudio?: number[] | 'all';
  ignoreNoSilence?: boolean;
  cuts?: string;
  keep?: string[];
  cut?: string[];
  invert?: boolean;
}

const voiceOption = (flags: string, text: string): Option => new Option(flags, text).conflicts('noiseThreshold');

/** The flags of every command that decides what to cut. Their defaults are the library's. */
export function addCuttingOptions(command: Command): void {
  const otherCount = command.options.length;
  command
    .optionsGroup('Cutting:')
    .option('--settings <file>', 'saved settings, as JSON; flags overrule them')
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
    .option('--ignore-no-silence', 'exit with 0, not 3, when nothing was cut')
    .optionsGroup('Voice and motion:')
    .addOption(voiceOption('--voice', 'go by speech, not loudness; loud music and laughter stay'))
    .addOption(voiceOption('--voice-only', 'the same, but cut music, laughter and applause too'))
    .addOption(
      voiceOption('--voice-threshold <p>', 'from 0 to 1; lower keeps more (default: 0.35)').argParser(parseChance),
    )
    .option('--motion', 'keep a pause wherever the picture changes')
    .option('--motion-threshold <pixels>', 'how many must change (default: 4)', parseCount)
    .option('--motion-area <x,y,w,h>', 'watch only this part, such as 0,0,75%,100%', checkArea);
  // -a also chooses the track for an output that holds only one.
  const detectionFlags = command.options
    .slice(otherCount)
    .map((option) => option.attributeName())
    .filter((name) => !['settings', 'audioStream', 'ignoreNoSilence'].includes(name));
  command
    .optionsGroup('Editing:')
    .addOption(
      new Option('--cuts <file>', 'apply this cut list (JSON, CSV or Audacity labels) instead of detecting').conflicts(
        detectionFlags,
      ),
    )
    .option('--silent-speed <factor>', 'play pauses this many times as fast instead of cutting them', parseSpeed)
    .option('--keep <from-to>', 'keep this span, such as 1:30-1:45; repeatable', collect)
    .option('--cut <from-to>', 'cut this span, such as 0-12 or 55:00-; repeatable', collect)
    .option('--invert', 'give only what would be removed')
    .optionsGroup('Running:')
    .option('--threads <count>', 'cores that one job may use (default: all, shared among jobs)', parseCount);
}

/** The flags that say how the result is made. */
export function addWritingOptions(command: Command): Command {
  return command
    .option('--loudness <LUFS>', 'bring the sound to this loudness, such as -16', parseLoudness)
    .option('--reencode', 'encode every frame and the sound, not only the frames at a cut')
    .option('--exact-copy', 'keep every copied frame bit-identical to the source; slower')
    .option('--copy-audio', 'copy MP3, AAC or Opus beside video too, up to half a packet off')
    .option('--hwaccel <method>', "decode video with ffmpeg's -hwaccel, such as auto");
}
