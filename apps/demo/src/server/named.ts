import { randomUUID } from 'node:crypto';
import { stat } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import {
  checkRemoveOptions,
  checkSafeEncoderArgs,
  HushcutError,
  type MixedInput,
  type Transcribing,
} from '@hushcut/core';
import { refuse } from '@hushcut/decide/internal';
import { differenceBy } from 'es-toolkit';
import { type Bookends, ENDS, type NamedTranscript, pointKey, type Recording, type Start } from '../api.js';
import { EDITS, type EditStore, TRANSCRIPT } from './edit-store.js';
import { arrange } from './several.js';
import { describe, requireSound, type Source } from './source.js';
import type { Workspace } from './workspace.js';

/** What the user named when starting the server. */
export interface Named {
  /** A recording to open where it is. Its results are saved beside it. */
  readonly file?: string | Recording['several'];
  readonly transcript?: NamedTranscript;
  readonly start?: Start;
  /** Given this, the file is transcribed at once, unless it has a transcript. */
  readonly transcribe?: Pick<Transcribing, 'model' | 'language'>;
}

async function openFile(workspace: Workspace, file: string): Promise<Source> {
  const path = resolve(file);
  const stats = await stat(path).catch(() => undefined);
  if (!stats) throw new HushcutError('INPUT_NOT_FOUND', `${file} does not exist.\nCheck the name and the folder.`);
  if (!stats.isFile()) throw new HushcutError('INPUT_UNREADABLE', `${file} is not a file.\nName a recording.`);
  const source = await workspace.queue((signal) => describe(randomUUID(), basename(path), path, signal));
  return workspace.add({ ...source, recording: { ...source.recording, path } });
}

async function openAny(workspace: Workspace, store: EditStore, file: NonNullable<Named['file']>): Promise<Source> {
  if (typeof file === 'string') return requireSound(await openFile(workspace, file));
  const { mix, ...how }: MixedInput & { isMix?: true } =
    'mix' in file ? { ...file, isMix: true } : { mix: file.join.map((input) => ({ input })), hasParts: true };
  const opening = mix.map(async ({ input, offsetSeconds }) => {
    const { id } = (await openFile(workspace, input as string)).recording;
    return { id, offsetSeconds };
  });
  return arrange(workspace, store, { ...how, files: await Promise.all(opening) });
}

export async function openBookends(workspace: Workspace, { start = {} }: Named): Promise<Bookends> {
  const bookends: Bookends = {};
  for (const end of ENDS) if (start[end]) bookends[end] = (await openFile(workspace, start[end])).recording;
  return bookends;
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
export async function openNamed(workspace: Workspace, store: EditStore, named: Named): Promise<Source | undefined> {
  const { file, transcript, start = {} } = named;
  checkRemoveOptions(start);
  checkSafeEncoderArgs(start.encoderArgs ?? []);
  if (file === undefined) return undefined;
  if (typeof file === 'object' && 'mix' in file && Array.isArray(start.audioTracks)) {
    refuse('the page mixes every track of the files.\nLeave out the choice of tracks.');
  }
  const source = await openAny(workspace, store, file);
  const { name, audioTracks } = source.recording;
  const missing = start.audioTracks === 'all' ? undefined : start.audioTracks?.find((track) => !audioTracks[track]);
  const choices = [...audioTracks.keys()].join(', ');
  if (missing !== undefined) refuse(`${name} has no audio track ${missing}.\nChoose from: ${choices}.`);
  if (transcript) await storeGiven(store, source.recording.fingerprint, transcript);
  return workspace.add({ ...source, transcript, recording: { ...source.recording, start: named.start } });
}
