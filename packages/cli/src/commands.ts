// What the command line may say. A command's own code, and so the library, is loaded only once it is to run.
import type { Invocation } from './invocation.js';
import type { FlagList } from './options/flag.js';
import * as lists from './options/lists.js';

export interface Definition {
  /** For the list of commands. */
  readonly summary?: string;
  readonly description: string;
  readonly usage: string;
  /** Follows the flags in the help. */
  readonly epilogue?: string;
  readonly operands?: string;
  readonly flags: FlagList;
  /** Flags that are parsed, but left out of the help. */
  readonly hidden?: readonly string[];
  readonly load: () => Promise<{ run(operands: string[], flags: object, invocation: Invocation): Promise<void> }>;
}

/** With the usage line, this fits a terminal of 24 lines. */
const FIRST_SCREEN = `Removes the silence from video and audio.

  hushcut talk.mp4 --voice                write talk-cut.mp4
  hushcut ui talk.mp4                     see, hear and edit the cuts first
  hushcut detect talk.mp4 -o talk.fcpxml  finish in an editor
  hushcut batch lectures --out-dir short  cut a whole folder

  --voice              go by speech, which works in a noisy room too
  -n -40dB             or go by loudness: quieter than this is silence
  -d 1s                cut only pauses at least this long
  --margin 0.2s        keep this much before and after sound
  --motion             keep typing and drawing in a screencast
  --silent-speed 8     hurry through the pauses instead of cutting them
  --loudness -16       level the sound
  --join               take several inputs as the parts of one recording
  --mix --align        or as a camera and microphones, to line up and mix
  --fillers --retakes  cut "uh" and false starts; --captions a.srt subtitles
  -o short.mp3         name the output; -y replaces a file that exists

All options follow. "hushcut help COMMAND" gives those of a command.`;

export const MAIN_COMMAND: Definition = {
  description: FIRST_SCREEN,
  usage: '[options] <input> [-o <file>] [-- <encoder options>]',
  epilogue: `
More examples:
  hushcut part1.mp4 part2.mp4 --join -o whole.mp4
  hushcut camera.mp4 host.wav guest.wav --mix --align -o episode.mp4
  hushcut talk.mp4 --voice --fillers --retakes --captions short.srt
  hushcut talk.mp4 -o short.mkv -- -c:v libx265 -crf 22
  hushcut talk.mp4 | ffmpeg -f nut -i pipe: -map 0 short.mp4
  hushcut talk.mp4 --format mkv | mpv -
  hushcut talk.srt --cuts cuts.json -o short.srt

Exit codes: 0 done, 1 failed, 2 wrong usage, 3 no silence found.`,
  operands: '[input...]',
  flags: lists.REMOVE_FLAGS,
  load: () => import('./commands/remove.js'),
};

export const COMMANDS: Readonly<Record<string, Definition>> = {
  ui: {
    summary: 'see, hear and edit the cuts in a browser',
    description: `Serves a page on this computer to see, hear and edit the cuts. The result is saved beside the file.
Several files are aligned and mixed, unless --join is given. The other flags are the page's starting settings.`,
    usage: '[options] [file...] [-- <encoder options>]',
    operands: '[file...]',
    flags: lists.UI_FLAGS,
    hidden: ['invert', 'captions', 'model', 'language'],
    load: () => import('./commands/ui.js'),
  },
  detect: {
    summary: 'print or save the cut list, or a timeline for an editor',
    description: 'Gives the spans to keep, as a cut list or as a timeline for an editor.',
    usage: '[options] <input...>',
    operands: '[input...]',
    flags: lists.DETECT_FLAGS,
    load: () => import('./commands/detect.js'),
  },
  transcribe: {
    summary: 'write down what is said, on this machine',
    description:
      'Writes a transcript with the time of each word. The model is downloaded once; no sound is sent anywhere.',
    usage: '[options] <input...>',
    operands: '[input...]',
    flags: lists.TRANSCRIBE_FLAGS,
    load: () => import('./commands/transcribe.js'),
  },
  batch: {
    summary: 'cut many recordings, each alone or all alike',
    description: 'Removes the silence from many recordings.',
    usage: '[options] <folders or files...> --out-dir <folder> [-- <encoder options>]',
    epilogue: `
Examples:
  hushcut batch lectures --out-dir short
  hushcut batch a.wav b.wav --out-dir short --ext mp3 -n auto --json
  hushcut batch host.wav guest.wav camera.mp4 --align --loudness -16 --out-dir short

Exit codes: 0 no file failed, 1 some did, 2 wrong usage.`,
    operands: '<inputs...>',
    flags: lists.BATCH_FLAGS,
    // A file with no silence is never a failure here.
    hidden: ['ignore-no-silence'],
    load: () => import('./commands/batch.js'),
  },
  frames: {
    summary: 'save frames as pictures, a contact sheet or a NumPy array',
    description: 'Saves some frames of a video. Only what those frames need is decoded.',
    usage: '<input> (--count <n> | --indices <list> | --every <time>) [options]',
    epilogue: `
Examples:
  hushcut frames talk.mp4 --count 16 -o sheet.jpg
  hushcut frames talk.mp4 --every 2s --cuts cuts.json -o stills
  hushcut frames talk.mp4 --indices 0,5,-1 --size 224 -o frames.npy`,
    operands: '[input...]',
    flags: lists.FRAMES_FLAGS,
    load: () => import('./commands/frames.js'),
  },
  probe: {
    summary: 'describe a file: format, streams and chapters',
    description: 'Describes the format, streams, chapters and tags of a file.',
    usage: '[options] <input>',
    operands: '[input...]',
    flags: lists.PROBE_FLAGS,
    load: () => import('./commands/probe.js'),
  },
  progress: {
    summary: "show any ffmpeg command's progress",
    description: "Reads ffmpeg's progress from stdin. Draws a bar on a terminal, and otherwise prints JSON lines.",
    usage: '[options]',
    epilogue: `\nExample:\n${lists.PROGRESS_EXAMPLE}`,
    flags: lists.PROGRESS_FLAGS,
    load: () => import('./commands/progress.js'),
  },
  worker: {
    summary: 'cut the files that batch --redis has queued',
    description: 'Cuts the files that hushcut batch --redis has queued. SIGTERM lets it finish those in hand.',
    usage: '--redis <url> --root <folder> [options]',
    flags: lists.WORKER_FLAGS,
    load: () => import('./commands/worker.js'),
  },
};
