import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import leven from 'leven';
import { refuse } from '../process/exit.js';

/** What to use in place of auto-editor's flags, and of ffmpeg's. */
const EQUIVALENTS: readonly (readonly [flags: RegExp, advice: string])[] = [
  [
    /^(-e|--edit|--edit-based-on|--silent-threshold)$/,
    'Use --voice, a level such as -n -28dB (which is 4%), or --motion. To cut a word: --transcript FILE --filler WORD',
  ],
  [/^--smooth$/, 'Use -d for the shortest pause to cut, and --min-sound for the shortest sound to keep.'],
  [/^(-m|--frame-margin)$/, 'Use --margin, with a time such as 0.2s.'],
  [/^--(cut-out|mark-as-silent)$/, 'Use --cut FROM-TO, such as --cut 0-30 or --cut 55:00-.'],
  [/^--(add-in|mark-as-loud)$/, 'Use --keep FROM-TO, such as --keep 1:30-1:45.'],
  [
    /^(-s|-w:0|--when-silent|--when-inactive)$/,
    'Pauses are cut. --silent-speed 8 hurries through them, --keep-pause 25% shortens them, and hushcut detect --split leaves them in a timeline.',
  ],
  [
    /^(-w:1|--(video-speed|sounded-speed|when-normal|when-active))$/,
    'Use --speed, such as --speed 1.25. --invert gives only the pauses.',
  ],
  [
    /^(-ex|--export(-.*)?)$/,
    'Use hushcut detect FILE -o NAME.xml for Premiere, .fcpxml for Final Cut, .otio for Resolve or Kdenlive, .mlt for Shotcut.',
  ],
  [/^--preview$/, 'Use hushcut detect FILE --stats, or see the cuts with hushcut ui FILE.'],
  [/^--audio-normalize$/, 'Use --loudness -16.'],
  [/^--mix-audio-streams$/, 'Use --mix.'],
  [/^--no-partial-lossless$/, 'Use --reencode.'],
  [/^--output-file$/, 'Use -o.'],
  [/^--no-open$/, 'Leave it out: the result is never opened.'],
  [/^--(debug|show-ffmpeg-\w+)$/, 'Use -vv.'],
  [
    /^(-[bc]:[av]|-crf|-preset|--(video|audio)-(codec|bitrate))$/,
    "Give ffmpeg's own options after --, as in: -o short.mp4 -- -c:v libx265 -b:a 128k",
  ],
];

/** Adds the next step to one of commander's messages. */
export function explainUsage(text: string, program: Command): string {
  const message = text.replace(/^error: /, '').trim();
  const [cause, flag = ''] = /^unknown option '([^'=]+)[^']*'/.exec(message) ?? [];
  const equivalent = EQUIVALENTS.find(([flags]) => flags.test(flag.replaceAll('_', '-')))?.[1];
  const owners = [program, ...program.commands].filter(({ options }) => options.some(({ long }) => long === flag));
  const names = owners.map((owner) => (owner === program ? 'the main command' : `hushcut ${owner.name()}`));
  const advice = equivalent ?? (names.length > 0 && `It belongs to ${names.join(' and ')}.`);
  return advice ? `${cause}\n${advice}` : `${message}\nSee hushcut --help.`;
}

/** A first word that is no file may be `help`, or a mistyped command. */
export function checkFirstWord(program: Command): void {
  const [word = '', next] = program.args;
  if (!/^[a-z]+$/i.test(word) || existsSync(word)) return;
  if (word === 'help') (program.commands.find((command) => command.name() === next) ?? program).help();
  const meant = [...program.commands.map((command) => command.name()), 'help'].find(
    (name) => leven(word.toLowerCase(), name) <= Math.ceil(name.length / 3),
  );
  if (meant) refuse(`${word} is neither a file nor a command.\nDid you mean: hushcut ${meant}`);
}
