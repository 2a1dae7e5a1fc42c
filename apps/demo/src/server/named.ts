import { randomUUID } from 'node:crypto';
import { stat } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { checkRemoveOptions, checkSafeEncoderArgs, HushcutError, type MixedInput } from '@hushcut/core';
import { refuse } from '@hushcut/decide/internal';
import { differenceBy } from 'es-toolkit';
import { type NamedTranscript, pointKey, type Recording, type Start } from '../api.js';
import { findEdits, joinArrangement, leadOf, mixArrangement } from './arrangement.js';
import { EDITS, type EditStore, TRANSCRIPT } from './edit-store.js';
import { describe, requireSound, type Source } from './source.js';
import type { Workspace } from './workspace.js';

/** What the user named when starting the server. */
export interface Named {
  /** A recording to open where it is. Its results are saved beside it. */
  readonly file?: string | Recording['several'];
  readonly transcript?: NamedTranscript;
  readonly start?: Start;
}

async function openFile(workspace: Workspace, file: string): Promise<Source> {
  const path = resolve(file);
  const stats = await stat(path).catch(() => undefined);
  if (!stats) throw new HushcutError('INPUT_NOT_FOUND', `${file} does not exist.\nCheck the name and the folder.`);
  if (!stats.isFile()) throw new HushcutError('INPUT_UNREADABLE', `${file} is not a file.\nName a recording.`);
  const source = await workspace.queue((signal) => describe(randomUUID(), basename(path), path, signal));
  return { ...source, recording: { ...source.recording, path } };
}

function asOne(main: Source, files: readonly Source[], described: Partial<Recording>): Source {
  const recording = { ...main.recording, ...described, needsPreview: true };
  const stamp = async (): Promise<string> =>
    JSON.stringify([recording.several, await Promise.all(files.map((file) => file.stamp()))]);
  return { ...main, recording, stamp };
}

async function join(store: EditStore, parts: readonly Source[]): Promise<Source> {
  let durationSeconds = 0;
  const pictures = parts.flatMap(({ pictures, recording }) => {
    const startSeconds = durationSeconds;
    durationSeconds += recording.durationSeconds;
    return pictures.map(({ path }) => ({ path, startSeconds }));
  });
  const described = {
    ...(await findEdits(store, parts, joinArrangement(parts))),
    durationSeconds,
    several: { join: parts.map(({ path }) => path) },
  };
  return { ...asOne(parts[0] as Source, parts, described), pictures };
}

async function mix(store: EditStore, files: readonly Source[], input: MixedInput): Promise<Source> {
  const video = files.find(({ pictures }) => pictures.length > 0);
  const arrangement = mixArrangement(files, video, input);
  const found = await findEdits(store, files, arrangement);
  const isFree = !video && input.align && input.mix.every(({ offsetSeconds }) => offsetSeconds === undefined);
  const lead = isFree ? leadOf(files, arrangement, found.fingerprint) : 0;
  const inOrder = <Each>(list: readonly Each[]): Each[] => [list[lead] as Each, ...list.toSpliced(lead, 1)];
  return asOne(video ?? (files[0] as Source), files, {
    ...found,
    audioTracks: inOrder(files).flatMap(({ recording }) =>
      recording.audioTracks.map(() => ({ label: recording.name })),
    ),
    durationSeconds: Math.max(...(video ? [video] : files).map(({ recording }) => recording.durationSeconds)),
    several: { ...input, mix: inOrder(input.mix).map((file) => ({ ...file, input: resolve(file.input as string) })) },
  });
}

async function openAny(workspace: Workspace, store: EditStore, file: NonNullable<Named['file']>): Promise<Source> {
  if (typeof file === 'string') return openFile(workspace, file);
  const paths = 'join' in file ? file.join : file.mix.map(({ input }) => input as string);
  const files = await Promise.all(paths.map((path) => openFile(workspace, path)));
  return 'join' in file ? join(store, files) : mix(store, files, file);
}

/** As they would be stored. */
export const isSameTranscript = (a: NamedTranscript, b: NamedTranscript): boolean =>
  isDeepStrictEqual(JSON.parse(JSON.stringify(a.transcript)), JSON.parse(JSON.stringify(b.transcript)));

/** A flag's transcript replaces only an earlier flag's, and only if it has all the edited words. Else the page asks. */
async function storeGiven(store: EditStore, fingerprint: string, given: NamedTranscript): Promise<void> {
  const words = given.transcript.words.map(({ startSeconds, text }) => ({ start: startSeconds, text }));
  const hasEditedWords = await store.read(fingerprint, EDITS).then(
    ({ content }) =>
      differenceBy([...(content?.struck ?? []), ...(content?.corrected ?? [])], words, pointKey).length === 0,
    () => false,
  );
  await store.update(fingerprint, TRANSCRIPT, ({ content }) =>
    !content || (content.isFromFlag && hasEditedWords) ? { ...given, isFromFlag: true } : undefined,
  );
}

/** Refuses now what the page could only complain of. */
export async function openNamed(
  workspace: Workspace,
  store: EditStore,
  { file, transcript, start = {} }: Named,
): Promise<Source | undefined> {
  checkRemoveOptions(start);
  checkSafeEncoderArgs(start.encoderArgs ?? []);
  if (file === undefined) return undefined;
  if (typeof file === 'object' && 'mix' in file && Array.isArray(start.audioTracks)) {
    refuse('the page mixes every track of the files.\nLeave out the choice of tracks.');
  }
  const source = requireSound(await openAny(workspace, store, file));
  const { name, audioTracks } = source.recording;
  const missing = start.audioTracks === 'all' ? undefined : start.audioTracks?.find((track) => !audioTracks[track]);
  const choices = [...audioTracks.keys()].join(', ');
  if (missing !== undefined) refuse(`${name} has no audio track ${missing}.\nChoose from: ${choices}.`);
  if (transcript) await storeGiven(store, source.recording.fingerprint, transcript);
  return { ...source, transcript };
}
