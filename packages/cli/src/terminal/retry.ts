import type { DetectResult, Message, Settings } from '@hushcut/core';
import { quote as quoteForPosix } from 'shlex';
import type { Invocation } from '../invocation.js';

/** Room noise wavers, so a threshold at the floor itself would find one pause at best. */
const HEADROOM_DB = 5;
/** A threshold nearer than this to the speech would cut words. */
const CLEARANCE_DB = 8;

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

function quote(word: string): string {
  const quoted = quoteForPosix(word);
  return process.platform === 'win32' && quoted !== word ? `"${word}"` : quoted;
}

/** The command of this run with other words, which replaces what this run wrote. */
function formatCommand(words: readonly string[], { encoderArgs }: Invocation): string {
  const own = words.filter((word) => word !== '-y' && word !== '--overwrite');
  const tail = encoderArgs.length > 0 ? ['--', ...encoderArgs] : [];
  return `  ${['hushcut', ...own, '-y', ...tail].map(quote).join(' ')}`;
}

const isNoMerge = (word: string): boolean => !word.startsWith('--merge-audio=');

/** Reports the library's messages, with a whole command as the next step where there is one. */
export function withCommands(invocation: Invocation): (message: Message) => void {
  return (message) => {
    const words = withoutFlag(invocation.words, 'a', '--audio-stream');
    // Saved settings may have chosen the tracks.
    const hasCommand = message.code === 'UNHEARD_SOUND' && !words.some((word) => word.startsWith('--settings'));
    if (!hasCommand) return invocation.reporter.message(message);
    const cause = message.text.slice(0, message.text.lastIndexOf('\n'));
    const command = formatCommand(words.filter(isNoMerge), invocation);
    invocation.reporter.message({ ...message, text: `${cause}\nTo keep that, listen to every track:\n${command}` });
  };
}

/** A whole command that finds the pauses which noise has hidden. */
export function suggestRetry(result: DetectResult, settings: Settings, invocation: Invocation): string {
  const { thresholdDb, floorDb = thresholdDb, noiseFloorDb = floorDb, speechDb = 0 } = result;
  const levelDb = Math.min(0, Math.ceil(Math.max(floorDb, noiseFloorDb, thresholdDb) + HEADROOM_DB));
  // An automatic threshold measures through a filter, so its levels do not serve for a fixed one.
  const canUseLevel = settings.thresholdDb !== 'auto' && levelDb <= speechDb - CLEARANCE_DB;
  const detector = canUseLevel ? ['-n', `${levelDb}dB`] : ['--voice'];
  const lead = canUseLevel ? 'Try this, or for speech, --voice in place of -n:' : 'If it is speech, try:';
  return `${lead}\n${formatCommand([...withoutFlag(invocation.words, 'n', '--noise-threshold'), ...detector], invocation)}`;
}
