import { randomUUID } from 'node:crypto';
import { sumBy } from 'es-toolkit';
import type { Arranging, Layout, Member, Recording } from '../api.js';
import { findEdits, follow, joinArrangement, leadOf, mixArrangement } from './arrangement.js';
import type { EditStore } from './edit-store.js';
import { refuse } from './http.js';
import { requireSound, type Source } from './source.js';
import type { Workspace } from './workspace.js';

/** How a recording differs from its main file. */
type Described = Partial<Recording> & { layout: Layout };

async function join(store: EditStore, layout: Layout): Promise<Described> {
  const found = await findEdits(store, layout, joinArrangement(layout));
  return { ...found, layout, durationSeconds: sumBy(layout.files, (part) => part.durationSeconds) };
}

async function mix(store: EditStore, layout: Layout): Promise<Described> {
  const video = layout.files.find(({ width }) => width);
  const arrangement = mixArrangement(layout);
  const found = await findEdits(store, layout, arrangement);
  const isFree = !video && layout.align && layout.files.every(({ offsetSeconds }) => offsetSeconds === undefined);
  const lead = isFree ? leadOf(layout, arrangement, found.fingerprint) : 0;
  const files = [layout.files[lead] as Member, ...layout.files.toSpliced(lead, 1)];
  return {
    ...found,
    layout: { ...layout, files },
    audioTracks: files.flatMap(({ audioTracks, name }) => audioTracks.map(() => ({ label: name }))),
    durationSeconds: video?.durationSeconds ?? Math.max(...files.map((file) => file.durationSeconds)),
  };
}

function toInput({ files, isMix, align, hasParts }: Layout): Recording['several'] {
  const mix = files.map(({ input = '', offsetSeconds }) => ({ input, offsetSeconds }));
  return isMix ? { mix, align, hasParts } : { join: mix.map(({ input }) => input) };
}

async function asOne(store: EditStore, files: readonly Source[], layout: Layout): Promise<Source> {
  const main = files.find(({ recording }) => layout.isMix && recording.width) ?? (files[0] as Source);
  const described = await (layout.isMix ? mix : join)(store, layout);
  const several = toInput(described.layout);
  // A result is saved beside a file that was named, and under its name.
  const { name, path } = ([main, ...files].find(({ recording }) => recording.path) ?? main).recording;
  const stamp = async (): Promise<string> =>
    JSON.stringify([several, await Promise.all(files.map((file) => file.stamp()))]);
  return { ...main, recording: { ...main.recording, ...described, several, name, path }, stamp };
}

/** Makes a recording of files that are open, whether they were named or uploaded. */
export async function arrange(workspace: Workspace, store: EditStore, wanted: Arranging): Promise<Source> {
  const { from, isMoved, ...how } = wanted;
  const files = wanted.files.map(({ id }) => workspace.sourceOf(id));
  if (files.some(({ recording }) => recording.layout)) refuse(400, 'That is several files.\nGive the id of each.');
  const members = files.map(({ recording, path }, at) => ({ ...recording, ...wanted.files[at], input: path }));
  const isSeveral = how.isMix || how.hasParts || files.length > 1;
  const whole = requireSound(isSeveral ? await asOne(store, files, { ...how, files: members }) : (files[0] as Source));
  // What the command line gave for one of the files may not fit them all.
  const recording = { ...whole.recording, id: randomUUID(), start: undefined };
  const source = { ...whole, recording, transcript: undefined, inherited: undefined };
  return workspace.add(from ? await follow(store, workspace.sourceOf(from), source, isMoved) : source);
}
