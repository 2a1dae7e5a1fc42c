const THRESHOLD_FLAG = /^(-[a-z]*n|--noise-threshold)$/;
const THRESHOLD_WITH_VALUE = /^(-[a-z]*n|--noise-threshold=).*\d$/;
// A malformed list such as "0,x" is taken too, so that it is refused as a list and not looked for as a file.
const TRACK_LIST = /^(all|-?\d+|\d+,[^./]*)$/;

/** Parts hushcut's arguments from the encoder's, which follow the first `--`. */
export function splitEncoderArgs(argv: readonly string[]): { ownArgs: string[]; encoderArgs: string[] } {
  const end = argv.includes('--') ? argv.indexOf('--') : argv.length;
  return { ownArgs: argv.slice(0, end), encoderArgs: argv.slice(end + 1) };
}

/**
 * Rewrites the two forms commander cannot express: an unquoted `-n -40 dB`, and `--merge-audio`, which takes the
 * words after it only while they are track numbers.
 */
export function joinSplitValues(args: readonly string[]): string[] {
  const rest = [...args];
  const joined: string[] = [];
  for (let arg = rest.shift(); arg !== undefined; arg = rest.shift()) {
    const isThreshold = THRESHOLD_FLAG.test(joined.at(-1) ?? '') || THRESHOLD_WITH_VALUE.test(arg);
    if (arg === '--merge-audio') {
      const firstOther = rest.findIndex((word) => !TRACK_LIST.test(word));
      const tracks = rest.splice(0, firstOther < 0 ? rest.length : firstOther);
      joined.push(`${arg}=${tracks.join(' ') || 'all'}`);
    } else if (isThreshold && /^db(fs)?$/i.test(rest[0] ?? '')) {
      joined.push(`${arg}${rest.shift()}`);
    } else {
      joined.push(arg);
    }
  }
  return joined;
}

/** The command line without a flag that takes a value, however it was written: `-n X`, `-ynX` or `--long=X`. */
function withoutFlag(words: readonly string[], letter: string, long: string): string[] {
  const short = new RegExp(`^-([yvqf]*)${letter}(.*)`);
  const awaitsValue = (word = ''): boolean => word === long || short.exec(word)?.[2] === '';
  return words.flatMap((word, at) => {
    if (awaitsValue(words[at - 1]) || word === long || word.startsWith(`${long}=`)) return [];
    const [, others] = short.exec(word) ?? [];
    if (others === undefined) return word;
    return others ? `-${others}` : [];
  });
}

export const withoutThreshold = (words: readonly string[]): string[] => withoutFlag(words, 'n', '--noise-threshold');

export const withoutTrackChoice = (words: readonly string[]): string[] =>
  withoutFlag(words, 'a', '--audio-stream').filter((word) => !word.startsWith('--merge-audio='));
