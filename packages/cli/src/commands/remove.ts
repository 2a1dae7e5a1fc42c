import { type MediaInput, probe, readCutList, removeSilence, reserveOutput, retimeSubtitleFile } from '@hushcut/core';
import type { Invocation } from '../invocation.js';
import { spelled } from '../options/flag.js';
import { documentPaths, type Input, isTogether, mediaPaths, withInput } from '../options/input.js';
import type { RemoveFlags } from '../options/lists.js';
import { chooseOutput, isFolder, JSON_NEEDS_FILE, readOutputPath, redirectedBytes } from '../options/output.js';
import { readSettings } from '../options/settings.js';
import { readWords } from '../options/words.js';
import { CliError, refuse } from '../process/exit.js';
import { printData, printJson } from '../process/stdout.js';
import { formatStreamList } from '../terminal/media-info.js';
import { reportOutcome } from '../terminal/outcome.js';
import { withCommands } from '../terminal/retry.js';

const RAW_ADVICE = 'For an ordinary file, use -o short.mp4 in place of >.';
const FOR_SUBTITLES = ['input', 'cuts', 'output', 'overwrite', 'json', 'force', 'verbose', 'quiet', 'ignoreNoSilence'];

/** `hushcut INPUT`: the main command. */
export function run(operands: string[], flags: RemoveFlags, invocation: Invocation): Promise<void> {
  if (isTogether(flags) && !flags.mix) {
    const next = 'Add --mix for one file, or use hushcut batch for a file each.';
    refuse(`--align and --offset place several recordings of one event.\n${next}`);
  }
  return withInput(operands, flags, async (input) => {
    const { signal } = invocation;
    if (flags.listStreams)
      await printData(formatStreamList(await probe(input.options.input as MediaInput, { signal })));
    else if (/\.(srt|vtt|ass|ssa)$/i.test(input.name)) await retime(input.name, flags, invocation);
    else await remove(input, flags, invocation);
  });
}

async function remove(input: Input, flags: RemoveFlags, invocation: Invocation): Promise<void> {
  const { reporter, signal } = invocation;
  if (isFolder(input.name)) {
    const next = `To cut all in it, use: hushcut batch ${input.name} --out-dir short`;
    throw new CliError(`${input.name} is a folder.\n${next}`, 'INPUT_UNREADABLE');
  }
  const settings = await readSettings(flags, invocation, mediaPaths(input));
  const outputPath = await chooseOutput(input, flags, Boolean(settings.encoderArgs?.length));
  const isRedirected = outputPath === undefined && !flags.format && redirectedBytes() !== undefined;
  if (isRedirected) reporter.warn(`stdout gets raw NUT, which takes gigabytes for a minute of video. ${RAW_ADVICE}`);
  const words = await readWords(flags, invocation);
  const result = await removeSilence({
    ...input.options,
    ...settings,
    ...words,
    documents: documentPaths(flags, words.documents),
    output: outputPath ?? process.stdout,
    format: flags.format,
    overwrite: flags.overwrite,
    signal,
    onProgress: reporter.progress,
    onMessage: withCommands(invocation),
  });
  if (result.route !== 'audio') {
    reporter.message({ level: 'info', text: `${result.copiedFrames} frames copied, ${result.encodedFrames} encoded` });
  }
  if (isRedirected) reporter.warn(`wrote ${Math.ceil((redirectedBytes() ?? 0) / 1e6)} MB of raw NUT.`);
  const { ignoreNoSilence } = flags;
  reportOutcome(result, { input: input.name, output: outputPath }, { ...settings, ignoreNoSilence }, invocation);
  if (flags.json) await printJson(result);
}

/** `hushcut SUBTITLES --cuts LIST`. */
async function retime(input: string, flags: RemoveFlags, { encoderArgs, reporter, signal }: Invocation): Promise<void> {
  if (flags.cuts === undefined) {
    const next = 'Save the cuts of their recording with hushcut detect -o cuts.json, then add --cuts cuts.json.';
    refuse(`${input} holds subtitles, which have no sound to go by.\n${next}`);
  }
  const unusable = Object.keys(flags).find((name) => !FOR_SUBTITLES.includes(name));
  if (unusable || encoderArgs.length > 0) {
    const next = 'They follow the cut list alone: make any edits when you save it with hushcut detect.';
    refuse(`${spelled(unusable ?? '')} does not apply to subtitles.\n${next}`);
  }
  const output = readOutputPath(flags);
  if (flags.json && output === undefined) refuse(JSON_NEEDS_FILE);
  const { overwrite } = flags;
  if (output !== undefined) await reserveOutput(output, { overwrite, inputs: [input, flags.cuts] });
  // How little a list keeps is for its recording to tell.
  const cutList = await readCutList(flags.cuts, { onMessage: reporter.message, onLittleKept: () => {} });
  const { bytes, cueCount, keptCueCount } = await retimeSubtitleFile({ input, output, cutList, overwrite, signal });
  if (output === undefined) await printData(bytes);
  if (flags.json) await printJson({ cueCount, keptCueCount });
  reporter.summary(`${keptCueCount} of ${cueCount} cues kept${output ? `. Wrote ${output}` : ''}`);
}
