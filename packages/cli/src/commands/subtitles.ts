import type { Invocation } from '../invocation.js';
import { JSON_NEEDS_FILE, readOutputPath } from '../options/list-output.js';
import { refuse } from '../process/exit.js';
import { printData } from '../process/stdout.js';
import { printableJson } from '../terminal/printable.js';

interface SubtitleFlags {
  cuts?: string;
  output?: string;
  overwrite?: boolean;
  json?: boolean;
}

const USABLE_FLAGS = ['input', 'cuts', 'output', 'overwrite', 'json', 'force', 'verbose', 'quiet', 'ignoreNoSilence'];

export function isSubtitleFile(name: string): boolean {
  return /\.(srt|vtt|ass|ssa)$/i.test(name);
}

/** `hushcut SUBTITLES --cuts LIST`. */
export async function retime(
  input: string,
  flags: SubtitleFlags,
  { encoderArgs, reporter, signal }: Invocation,
): Promise<void> {
  if (flags.cuts === undefined) {
    const next = 'Save the cuts of their recording with hushcut detect -o cuts.json, then add --cuts cuts.json.';
    refuse(`${input} holds subtitles, which have no sound to go by.\n${next}`);
  }
  const unusable = Object.keys(flags).find((name) => !USABLE_FLAGS.includes(name));
  if (unusable || encoderArgs.length > 0) {
    const flag = `--${(unusable ?? '').replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
    const next = 'They follow the cut list alone: make any edits when you save it with hushcut detect.';
    refuse(`${flag} does not apply to subtitles.\n${next}`);
  }
  const { readCutList, reserveOutput, retimeSubtitleFile } = await import('@hushcut/core');
  const output = readOutputPath(flags);
  if (flags.json && output === undefined) refuse(JSON_NEEDS_FILE);
  const { overwrite } = flags;
  if (output !== undefined) await reserveOutput(output, { overwrite, inputs: [input, flags.cuts] });
  // How little a list keeps is for its recording to tell.
  const cutList = await readCutList(flags.cuts, { onMessage: reporter.message, onLittleKept: () => {} });
  const { bytes, cueCount, keptCueCount } = await retimeSubtitleFile({ input, output, cutList, overwrite, signal });
  if (output === undefined) await printData(bytes);
  if (flags.json) await printData(printableJson({ cueCount, keptCueCount }));
  reporter.summary(`${keptCueCount} of ${cueCount} cues kept${output ? `. Wrote ${output}` : ''}`);
}
