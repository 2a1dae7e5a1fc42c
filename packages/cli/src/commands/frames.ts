import { type Command, InvalidArgumentError, Option } from 'commander';
import type { FramesFlags } from '../frames/save.js';
import type { Invocation } from '../invocation.js';
import { addInputName, type InputFlags, withInput } from '../options/input.js';
import { parseCount, parseLength } from '../options/numbers.js';
import { addVerbosityOptions } from '../options/verbosity.js';
import { refuse } from '../process/exit.js';

const EXAMPLES = `
Examples:
  hushcut frames talk.mp4 --count 16 -o sheet.jpg
  hushcut frames talk.mp4 --every 2s --cuts cuts.json -o stills
  hushcut frames talk.mp4 --indices 0,5,-1 --size 224 -o frames.npy`;

function parseIndices(text: string): number[] {
  const words = text.replaceAll('\u2212', '-').split(',');
  if (words.every((word) => /^\s*-?\d{1,12}\s*$/.test(word))) return words.map(Number);
  throw new InvalidArgumentError('Give frame numbers, such as 0,5,-1.');
}

function parseSize(text: string): FramesFlags['size'] {
  const [, width, height] = /^([1-9]\d{0,4})(?:[x×]([1-9]\d{0,4}))?$/i.exec(text) ?? [];
  if (!width) throw new InvalidArgumentError('Give the shorter side, such as 224, or a size, such as 640x360.');
  return height ? { width: Number(width), height: Number(height) } : { shorterSide: Number(width) };
}

/** `hushcut frames INPUT`. */
export function defineFrames(command: Command, invocation: Invocation): void {
  command
    .summary('save frames as pictures, a contact sheet or a NumPy array')
    .description('Saves some frames of a video. Only what those frames need is decoded.')
    .usage('<input> (--count <n> | --indices <list> | --every <time>) [options]')
    .addHelpText('after', EXAMPLES);
  addInputName(command, 'a file or a URL')
    .optionsGroup('Which frames:')
    .addOption(
      new Option('--count <n>', 'this many, evenly spread').argParser(parseCount).conflicts(['indices', 'every']),
    )
    .addOption(
      new Option('--indices <list>', 'these, from 0; -1 is the last').argParser(parseIndices).conflicts('every'),
    )
    .option('--every <time>', 'one at each multiple of this time', parseLength)
    .option('--cuts <file>', 'count only the frames and time that this cut list keeps')
    .optionsGroup('Output:')
    .option('-o, --output <path>', 'a folder of pictures, a .png or .jpg contact sheet, or an .npy array', 'frames')
    .addOption(
      new Option('--format <type>', 'of the pictures in a folder (default: png)').choices(['png', 'jpg', 'jpeg']),
    )
    .option('--size <pixels>', 'the shorter side, or WIDTHxHEIGHT (default: as it is; 180 in a sheet)', parseSize)
    .option('--columns <n>', 'of a contact sheet (default: about square)', parseCount)
    .option('-y, --overwrite', 'replace files that exist');
  addVerbosityOptions(command, invocation.reporter);
  command.action((operands: string[], flags: FramesFlags & InputFlags) =>
    withInput(operands, flags, async ({ options: { input } }) => {
      if (invocation.encoderArgs.length > 0) refuse('frames takes no encoder options.');
      if (typeof input !== 'string') refuse('frames needs to seek: give a file or a URL, not stdin.');
      if (!(flags.count || flags.indices || flags.every)) {
        refuse('say which frames: --count 16, --indices 0,5,-1 or --every 2s.');
      }
      const { saveFrames } = await import('../frames/save.js');
      await saveFrames(input, flags, invocation);
    }),
  );
}
