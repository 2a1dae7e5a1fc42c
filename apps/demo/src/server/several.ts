import { randomUUID } from 'node:crypto';
import type { Arranging, Layout, Recording } from '../api.js';
import { findEdits, follow, joinArrangement, leadOf, mixArrangement } from './arrangement.js';
import type { EditStore } from './edit-store.js';
import { refuse } from './http.js';
import { requireSound, type Source } from './source.js';
import type { Workspace } from './workspace.js';

function asOne(main: Source, files: readonly Source[], described: Partial<Recording>): Source {
  // A result is saved beside a file that was named, and under its name.
  const { name, path } = ([main, ...files].find(({ recording }) => recording.path) ?? main).recording;
  const recording = { ...main.recording, ...described, name, path, needsPreview: true };
  const stamp = async (): Promise<string> =>
    JSON.stringify([recording.several, await Promise.all(files.map((file) => file.stamp()))]);
  return { ...main, recording, stamp };
}

async function join(store: EditStore, parts: readonly Source[], layout: Layout): Promise<Source> {
  let durationSeconds = 0;
  const pictures = parts.flatMap(({ pictures, recording }) => {
    const startSeconds = durationSeconds;
    durationSeconds += recording.durationSeconds;
    return pictures.map(({ path }) => ({ path, startSeconds }));
  });
  const found = await findEdits(store, layout, joinArrangement(layout));
  const several = { join: parts.map(({ path }) => path) };
  return { ...asOne(parts[0] as Source, parts, { ...found, durationSeconds, several, layout }), pictures };
}

async function mix(store: EditStore, files: readonly Source[], layout: Layout): Promise<Source> {
  const { align, hasParts } = layout;
  const video = files.find(({ pictures }) => pictures.length > 0);
  const mix = files.map(({ path }, at) => ({ input: path, offsetSeconds: layout.files[at]?.offsetSeconds }));
  const arrangement = mixArrangement(layout);
  const found = await findEdits(store, layout, arrangement);
  const isFree = !video && align && mix.every(({ offsetSeconds }) => offsetSeconds === undefined);
  const lead = isFree ? leadOf(layout, arrangement, found.fingerprint) : 0;
  const inOrder = <Each>(list: readonly Each[]): Each[] => [list[lead] as Each, ...list.toSpliced(lead, 1)];
  return asOne(video ?? (files[0] as Source), files, {
    ...found,
    audioTracks: inOrder(layout.files).flatMap(({ audioTracks, name }) => audioTracks.map(() => ({ label: name }))),
    durationSeconds: Math.max(...(video ? [video] : files).map(({ recording }) => recording.durationSeconds)),
    several: { mix: inOrder(mix), align, hasParts },
    layout: { ...layout, files: inOrder(layout.files) },
  });
}

/** Makes a recording of files that are open, whether they were named or uploaded. */
export async function arrange(workspace: Workspace, store: EditStore, wanted: Arranging): Promise<Source> {
  const { from, isMoved, ...how } = wanted;
  const files = wanted.files.map(({ id }) => workspace.sourceOf(id));
  if (files.some(({ recording }) => recording.layout)) refuse(400, 'That is several files.\nGive the id of each.');
  const members = files.map(({ recording, path }, at) => ({ ...recording, ...wanted.files[at], input: path }));
  const combine = how.isMix ? mix : how.hasParts || files.length > 1 ? join : undefined;
  const whole = requireSound((await combine?.(store, files, { ...how, files: members })) ?? (files[0] as Source));
  // What the command line gave for one of the files may not fit them all.
  const recording = { ...whole.recording, id: randomUUID(), start: undefined };
  const source = { ...whole, recording, transcript: undefined, inherited: undefined };
  return workspace.add(from ? await follow(store, workspace.sourceOf(from), source, isMoved) : source);
}
