import { extname } from 'node:path';
import { reserveOutput, transcribe } from '@hushcut/core';
import { OPEN_END_SECONDS } from '@hushcut/timeline';
import { type Transcript, writeCaptions, writeTranscript } from '@hushcut/words';
import type { Invocation } from '../invocation.js';
import { withInput } from '../options/input.js';
import type { TranscribeFlags } from '../options/lists.js';
import { readOutputPath } from '../options/output.js';
import { refuse } from '../process/exit.js';
import { printData } from '../process/stdout.js';

const FORMATS = ['json', 'srt', 'vtt', 'txt'] as const;

function write(transcript: Transcript, format: (typeof FORMATS)[number]): string {
  if (format === 'json') return writeTranscript(transcript);
  const keep = [{ start: 0, end: transcript.durationSeconds ?? OPEN_END_SECONDS }];
  return writeCaptions(transcript, { version: 1, keep }, format);
}

/** `hushcut transcribe INPUT`. */
export function run(operands: string[], flags: TranscribeFlags, { reporter, signal }: Invocation): Promise<void> {
  const { model, language, threads, text, overwrite, audioStream } = flags;
  const path = readOutputPath(flags);
  const format = FORMATS.find((name) => `.${name}` === extname(path ?? 'stdout.json').toLowerCase());
  if (!format) refuse(`cannot tell what ${path} is to hold.\nEnd it with .json, .srt, .vtt or .txt.`);
  if (text !== undefined && text === path) refuse(`-o and --text both name ${path}.\nGive each its own file.`);
  return withInput(operands, flags, async (input) => {
    const reserving = { overwrite, inputs: input.paths };
    const file = path === undefined ? { save: printData } : await reserveOutput(path, reserving);
    const textFile = text === undefined ? undefined : await reserveOutput(text, reserving);
    const transcript = await transcribe({
      ...input.options,
      model,
      language,
      threads,
      audioTracks: audioStream === undefined ? undefined : [audioStream],
      signal,
      onProgress: reporter.progress,
      onMessage: reporter.message,
    });
    reporter.clearProgress();
    await file.save(write(transcript, format));
    await textFile?.save(write(transcript, 'txt'));
    const written = [path, text].filter(Boolean).join(' and ');
    const said = transcript.language
      ? `${transcript.words.length} words (${transcript.language})`
      : 'No speech was heard';
    reporter.summary(`${said}.${written && ` Wrote ${written}`}`);
  });
}
