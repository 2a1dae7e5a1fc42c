const THRESHOLD_FLAG = /^(-[a-z]*n|--noise-threshold)$/;
const THRESHOLD_WITH_VALUE = /^(-[a-z]*n|--noise-threshold=).*\d$/;
// A malformed list such as "0,x" is taken too, so that it is refused as a list and not looked for as a file.
const TRACK_LIST = /^(all|-?\d+|\d+,[^./]*)$/;

/**
 * Rewrites the forms commander cannot express: an unquoted `-n -40 dB`, and `--merge-audio` and `--denoise`, which take
 * what follows only if it is a number.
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
    } else if (arg === '--denoise') {
      joined.push(`${arg}=${/^-?[\d.,]*\d%?$/.test(rest[0] ?? '') ? rest.shift() : 'on'}`);
    } else if (isThreshold && /^db(fs)?$/i.test(rest[0] ?? '')) {
      joined.push(`${arg}${rest.shift()}`);
    } else {
      joined.push(arg);
    }
  }
  return joined;
}
