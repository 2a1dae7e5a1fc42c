// The flags of each command, in the order of its help.
import type { StreamFormat } from '@hushcut/core';
import type { TimelineOptions } from '@hushcut/timeline';
import { CUTTING_FLAGS, DISSOLVE, WRITING_FLAGS } from './cutting.js';
import { collect, type FlagsOf, flag } from './flag.js';
import * as numbers from './numbers.js';

const INPUT_NAME = flag('-i, --input <file>', 'a file, a URL, or - for stdin; the -i may be left out', collect);
const INPUT_FLAGS = [
  'Input:',
  INPUT_NAME,
  flag('--raw', 'the input is headerless 16-bit little-endian PCM').conflicts([
    'join',
    'mix',
    'together',
    'align',
    'offset',
  ]),
  flag('--sample-rate <hz>', 'sample rate of --raw input', numbers.parseSampleRate),
  flag('--channels <count>', 'channels of --raw input', numbers.parseCount),
];

const OFFSET = flag(
  '--offset <file=time>',
  'this file began that much later than the first; repeatable',
  numbers.collectOffset,
);
const SEVERAL_FLAGS = [
  'Several inputs:',
  flag('--join', 'they are the parts of one recording, in order; with --mix, some are'),
  flag('--mix', 'one event: the first video, with the sound files mixed in place of its sound'),
  flag('--align', 'find from the sound when each began, and correct drift'),
  OFFSET,
];
export type InputFlags = FlagsOf<typeof INPUT_FLAGS> & FlagsOf<typeof SEVERAL_FLAGS> & { together?: boolean };

const TRANSCRIBING_FLAGS = [
  flag('--model <name>', 'to transcribe with: tiny, base, small (default), medium, turbo, large, or a ggml file'),
  flag('--language <code>', 'what is spoken, such as en or de (default: it is found)'),
];
/** Of every command that cuts. In a batch, the files beside each recording are named by their endings. */
const recordingFlags = (file: '<file>' | '<.ending>', where = '', result = 'the result') => [
  ...CUTTING_FLAGS,
  'Words:',
  flag(`--transcript ${file}`, `${where}JSON, SRT or WebVTT, in place of transcribing`).conflicts([
    'model',
    'language',
  ]),
  flag(`--text ${file}`, `${where}the transcript as plain text; what you deleted is cut`),
  flag('--fillers', 'cut hesitations such as "uh" and "um"'),
  flag('--filler <word>', 'cut this word or phrase wherever it is said; repeatable', collect),
  flag('--retakes', 'cut false starts, and sentences that are said again'),
  flag(`--captions ${file}`, `write .srt, .vtt or .txt captions for ${result}`),
  ...TRANSCRIBING_FLAGS,
  'Publishing:',
  flag('--speed <factor>', 'play the result this many times as fast, at its own pitch: 0.5 to 3', numbers.parsePace),
  flag('--intro <file>', 'put this clip or tune before the result, as loud as the speech'),
  flag('--outro <file>', 'the same, after it'),
  flag(`--chapters ${file}`, `${where}lines such as "0:00 Intro", on the original's clock`),
  flag(`--chapters-out ${file}`, 'save the chapters at their new times, for a description'),
];

const increment = (_text: string, count = 0): number => count + 1;
const MESSAGE_FLAGS = [
  'Messages:',
  flag('-v, --verbose', "say what was chosen and why; -vv adds ffmpeg's commands and log", increment),
  flag('-q, --quiet', 'print errors only').conflicts('verbose'),
];

export const REMOVE_FLAGS = [
  ...INPUT_FLAGS,
  flag('-l, --list-streams', 'list the streams and exit').conflicts(['raw', 'join', 'mix', 'json']),
  'Output:',
  flag('-o, --output <file>', 'encoded by its extension (default: NAME-cut.EXT on a terminal, raw NUT in a pipe)'),
  flag('--format <name>', 'for stdout: nut (raw), mp4, mkv, webm, ts, mp3, opus or wav'),
  flag('-y, --overwrite', 'replace the output file if it exists'),
  ...WRITING_FLAGS,
  flag('--json', 'with -o: print the result or the error as JSON, and progress as JSON lines'),
  flag('-f, --force', 'write media even to a terminal'),
  ...recordingFlags('<file>'),
  ...SEVERAL_FLAGS,
  ...MESSAGE_FLAGS,
];
export type RemoveFlags = FlagsOf<typeof REMOVE_FLAGS> & { format?: StreamFormat };

export const UI_FLAGS = [
  flag('--port <number>', 'default: 4173, or any free one if that is taken', numbers.parsePort),
  flag('--no-open', 'only print the address'),
  ...WRITING_FLAGS,
  ...recordingFlags('<file>'),
  ...SEVERAL_FLAGS,
];
export type UiFlags = FlagsOf<typeof UI_FLAGS> & { open: boolean };

export const DETECT_FLAGS = [
  ...INPUT_FLAGS,
  'Output:',
  flag('-o, --output <file>', 'save the list, in the format of its extension (default: stdout)'),
  flag('-y, --overwrite', 'replace the output files if they exist'),
  flag('--format <name>', 'json (default), csv, audacity, edl, fcp7, fcpxml, otio or mlt'),
  flag('--count-from <start>', "what a timeline's in-points count from").choices(['timecode', 'zero']),
  flag('--split', 'leave pauses in a timeline, as marked clips of their own').conflicts('invert'),
  DISSOLVE,
  flag('--stats', 'print the time saved, the number of cuts and the noise floor'),
  flag('--json', 'print those figures and the list, or the error, as JSON'),
  flag('--plot <file.svg>', 'draw the level, the threshold and the cuts').conflicts('cuts'),
  ...recordingFlags('<file>'),
  ...SEVERAL_FLAGS,
  // Only a timeline can hold files side by side.
  flag('--together', 'one event, and every file is heard').conflicts('mix'),
  ...MESSAGE_FLAGS,
];
export type DetectFlags = FlagsOf<typeof DETECT_FLAGS> & TimelineOptions;

export const TRANSCRIBE_FLAGS = [
  ...INPUT_FLAGS,
  flag('-a, --audio-stream <track>', 'listen to this audio track alone, from 0', numbers.parseTrack),
  'Output:',
  flag('-o, --output <file>', "Whisper's .json, or .srt, .vtt or .txt (default: JSON on stdout)"),
  flag('--text <file>', 'also write the plain text, to edit for hushcut --text'),
  flag('-y, --overwrite', 'replace the output files if they exist'),
  'Transcribing:',
  ...TRANSCRIBING_FLAGS,
  flag('--threads <count>', 'cores to use (default: all, up to 8)', numbers.parseCount),
  ...SEVERAL_FLAGS,
  ...MESSAGE_FLAGS,
];
export type TranscribeFlags = FlagsOf<typeof TRANSCRIBE_FLAGS>;

export const BATCH_FLAGS = [
  'Output:',
  flag('--out-dir <folder>', 'where the folder tree is mirrored').makeOptionMandatory(),
  flag('--ext <extension>', "the kind of every output, such as mp3 (default: the input's)"),
  flag('-y, --overwrite', 'cut again where an output exists, rather than skip the file'),
  ...WRITING_FLAGS,
  flag('--json', "print every file's result as JSON"),
  'Running:',
  flag('-j, --jobs <count>', 'files at once (default: one for each core)', numbers.parseCount).conflicts('redis'),
  flag('--redis <url>', 'hand the files to hushcut workers through this Redis'),
  flag('--root <folder>', 'with --redis: the shared storage that holds inputs and outputs'),
  flag('--detach', 'with --redis: only enqueue'),
  'Several microphones or cameras:',
  ...[
    flag('--together', 'give every file the same cuts, only where all are silent'),
    flag('--align', 'the same, and find from the sound when each began'),
    flag('--offset <file=time>', OFFSET.description, numbers.collectOffset),
  ].map((each) => each.conflicts(['redis', 'jobs', 'copyAudio'])),
  ...recordingFlags('<.ending>', 'beside each recording: ', 'each result'),
  ...MESSAGE_FLAGS,
];
export type BatchFlags = FlagsOf<typeof BATCH_FLAGS> & { outDir: string };

export const FRAMES_FLAGS = [
  'Input:',
  flag('-i, --input <file>', 'a file or a URL; the -i may be left out', collect),
  'Which frames:',
  flag('--count <n>', 'this many, evenly spread', numbers.parseCount).conflicts(['indices', 'every']),
  flag('--indices <list>', 'these, from 0; -1 is the last', numbers.parseIndices).conflicts('every'),
  flag('--every <time>', 'one at each multiple of this time', numbers.parseLength),
  flag('--cuts <file>', 'count only the frames and time that this cut list keeps'),
  'Output:',
  flag('-o, --output <path>', 'a folder of pictures, a .png or .jpg contact sheet, or an .npy array').default('frames'),
  flag('--format <type>', 'of the pictures in a folder (default: png)').choices(['png', 'jpg', 'jpeg']),
  flag('--size <pixels>', 'the shorter side, or WIDTHxHEIGHT (default: as it is; 180 in a sheet)', numbers.parseSize),
  flag('--columns <n>', 'of a contact sheet (default: about square)', numbers.parseCount),
  flag('-y, --overwrite', 'replace files that exist'),
  ...MESSAGE_FLAGS,
];
export type FramesFlags = FlagsOf<typeof FRAMES_FLAGS> & { output: string };

export const PROBE_FLAGS = [
  'Input:',
  INPUT_NAME,
  'Output:',
  flag('--json', 'print every field, as JSON'),
  ...MESSAGE_FLAGS,
];
export type ProbeFlags = FlagsOf<typeof PROBE_FLAGS>;

export const PROGRESS_EXAMPLE = '  ffmpeg -v error -i talk.mp4 -progress - talk.mkv | hushcut progress --duration 60';
export const PROGRESS_FLAGS = [
  flag('-d, --duration <time>', "the length of ffmpeg's output, for the percent and ETA", numbers.parseLength),
  flag('--json', 'print JSON lines and draw no bar, even on a terminal'),
];
export type ProgressFlags = FlagsOf<typeof PROGRESS_FLAGS>;

export const WORKER_FLAGS = [
  'Queue:',
  flag('--redis <url>', 'the Redis that holds the queue').makeOptionMandatory(),
  flag('--root <folder>', 'where this machine has the shared storage').makeOptionMandatory(),
  flag('-j, --jobs <count>', 'how many files to cut at once (default: 1)', numbers.parseCount),
  flag('--stall-time <seconds>', "how soon a dead worker's files go to others (default: 30)", numbers.parseSeconds),
  ...MESSAGE_FLAGS,
];
export type WorkerFlags = FlagsOf<typeof WORKER_FLAGS> & { redis: string; root: string };
