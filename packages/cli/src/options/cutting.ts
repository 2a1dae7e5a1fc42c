// The flags that give settings. Their defaults are the library's.
import { collect, type FlagsOf, flag } from './flag.js';
import * as numbers from './numbers.js';

const PAUSE_FLAGS = [
  flag(
    '-n, --noise-threshold <dB|auto>',
    'quieter than this is silence (default: -50dB, or lower if speech is quiet)',
    numbers.parseThreshold,
  ),
  flag('-d, --duration <time>', 'shortest silence to cut (default: 0.5s)', numbers.parseSeconds),
  flag('--min-sound <time>', 'a click shorter than this does not break a pause', numbers.parseSeconds),
  flag('--margin <time[,time]>', 'kept before and after sound (default: 0.1s)', numbers.parseMargins),
  flag(
    '--keep-pause <share>',
    'keep this share, such as 25%, of what a pause would lose, up to 2s',
    numbers.parseShare,
  ),
];

const VOICE_FLAGS = [
  flag('--voice', 'go by speech, not loudness; loud music and laughter stay'),
  flag('--voice-only', 'the same, but cut music, laughter and applause too'),
  flag('--voice-threshold <p>', 'from 0 to 1; lower keeps more (default: 0.35)', numbers.parseChance),
].map((each) => each.conflicts('noiseThreshold'));

const MOTION_FLAGS = [
  flag('--motion', 'keep a pause wherever the picture changes'),
  flag('--motion-threshold <pixels>', 'how many must change (default: 4)', numbers.parseCount),
  flag('--motion-area <x,y,w,h>', 'watch only this part, such as 0,0,75%,100%', numbers.checkArea),
];

// -a is not among them, as it also chooses the track for an output that holds only one.
const DETECTING = [...PAUSE_FLAGS, ...VOICE_FLAGS, ...MOTION_FLAGS].map((each) => each.attributeName());

/** Of every command that decides what to cut. */
export const CUTTING_FLAGS = [
  'Cutting:',
  flag('--settings <file>', 'saved settings, as JSON; flags overrule them'),
  ...PAUSE_FLAGS,
  flag(
    '-a, --audio-stream <track>',
    'listen to this audio track alone, from 0 (default: speech on any stays)',
    numbers.parseTrack,
  ),
  flag(
    '--merge-audio [tracks]',
    'listen to these tracks (0,2) or to all: silent only where all are',
    numbers.parseTracks,
  ).conflicts(['audioStream', 'cuts']),
  flag('--ignore-no-silence', 'exit with 0, not 3, when nothing was cut'),
  'Voice and motion:',
  ...VOICE_FLAGS,
  ...MOTION_FLAGS,
  'Editing:',
  flag('--cuts <file>', 'apply this cut list (JSON, CSV or Audacity labels) instead of detecting').conflicts(DETECTING),
  flag('--silent-speed <factor>', 'play pauses this many times as fast instead of cutting them', numbers.parseSpeed),
  flag('--keep <from-to>', 'keep this span, such as 1:30-1:45; repeatable', collect),
  flag('--cut <from-to>', 'cut this span, such as 0-12 or 55:00-; repeatable', collect),
  flag('--invert', 'give only what would be removed'),
  'Running:',
  flag('--threads <count>', 'cores that one job may use (default: all, shared among jobs)', numbers.parseCount),
];
export type CuttingFlags = FlagsOf<typeof CUTTING_FLAGS>;

export const DISSOLVE = flag(
  '--dissolve <time>',
  'blend the picture across each cut, such as 0.2s',
  numbers.parseSeconds,
);

/** They say how the result is made. */
export const WRITING_FLAGS = [
  flag('--loudness <LUFS>', 'bring the sound to this loudness, such as -16', numbers.parseLoudness),
  flag('--denoise [strength]', 'take out hum, rumble and room noise; 0 to 1 (default: 0.6)', numbers.parseStrength),
  DISSOLVE,
  flag('--even', 'even out speech over time, as when a speaker leans away'),
  flag('--keep-bleed', 'in a mix, leave what each microphone hears of the others'),
  flag('--reencode', 'encode every frame and the sound, not only the frames at a cut'),
  flag('--exact-copy', 'keep every copied frame bit-identical to the source; slower'),
  flag('--copy-audio', 'copy MP3, AAC or Opus beside video too, up to half a packet off'),
  flag('--hwaccel <method>', "decode video with ffmpeg's -hwaccel, such as auto"),
];
