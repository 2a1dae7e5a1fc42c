import type { PlacedFile } from '@hushcut/decide/internal';
import { HushcutError } from '@hushcut/ffmpeg';
import { type Fill, findFill } from '@hushcut/mix';
import { chainClocks, steadyClock, timeOn } from '@hushcut/timeline/internal';
import type { DetectionSettings } from '../job/detection-settings.js';
import type { Job } from '../job/job.js';
import { sumOf } from '../job/sum.js';
import type { PlacedRecording, Task } from '../job/task.js';
import type { SoundTrack, Voice } from '../job/tracks.js';
import { correctionsOf } from './corrections.js';
import { type Entrant, hasSound, hasVideo, leadSeconds, type Placed, referenceOf, withClocks } from './listen.js';
import { joinedEntrants, partsAsNamed, partsAsPlaced, withForerunners } from './parts.js';

/** A recording whose sound is in the mix: all of it, or only what the microphones lack. */
type Heard = Placed & { readonly fill?: Fill };

/** Those that are mixed whole. With sound files, the cameras only fill in. */
function microphonesOf<Each extends Entrant>(all: readonly Each[], { videoSound }: Job): Each[] {
  const sounding = all.filter(hasSound);
  return videoSound || sounding.every(hasVideo) ? sounding : sounding.filter((each) => !hasVideo(each));
}

/** Finds each file's clock, and joins those that are parts. The whole recordings are then found in each other anew. */
async function placeRecordings(job: Job, files: readonly Entrant[]): Promise<Placed[]> {
  const { align, hasParts, clocks } = job;
  const wanted = { align, clocks, needsLevels: microphonesOf(files, job).length < files.filter(hasSound).length };
  const named = hasParts && !align ? await joinedEntrants(partsAsNamed(files)) : files;
  const placed = await withClocks(align ? withForerunners(files, hasParts) : named, wanted);
  const lists = partsAsPlaced(placed, hasParts);
  if (lists.length === placed.length) return placed;
  const wholes = await joinedEntrants(lists);
  const starts = lists.map(([first]) => timeOn((first as Placed).clock, 0));
  const index = wholes.indexOf(referenceOf(wholes));
  // One that began long after the reference is looked for where it was found.
  const expected = (at: number): Entrant['follows'] => ({
    index,
    seconds: (starts[at] as number) - (starts[index] as number),
    assume: 'always',
  });
  return withClocks(
    wholes.map((whole, at) => (at === index ? whole : { ...whole, follows: expected(at) })),
    wanted,
  );
}

function heardOf(placed: readonly Placed[], job: Job): Heard[] {
  const microphones = microphonesOf(placed, job);
  const cameras = placed.filter((each) => hasSound(each) && !microphones.includes(each));
  const filling = cameras.flatMap((camera, at) => {
    const fill = findFill(camera, [...microphones, ...cameras.slice(0, at)]);
    const seconds = fill.spans.reduce((sum, { start, end }) => sum + end - start, 0);
    if (seconds === 0) return [];
    const text = `took ${seconds.toFixed(1)} s of sound from ${camera.recording.source.name}, which no microphone has.`;
    camera.recording.onMessage?.({ level: 'warning', text });
    return { ...camera, fill };
  });
  return [...microphones, ...filling];
}

function leftOutOf(placed: Placed, isMain: boolean, isHeard: boolean): string[] {
  const { source, tracks } = placed.recording;
  if (!isMain && !isHeard)
    return [`left out ${source.name}: the first video is the picture, and sound files are the sound.`];
  const unmixedCount = isHeard ? tracks.audio.length - tracks.listened.length : 0;
  const tracksLeft = `${unmixedCount} of the ${tracks.audio.length} audio tracks of ${source.name}`;
  return [
    ...(!isMain && hasVideo(placed) ? [`left out the picture of ${source.name}: only the first video's is used.`] : []),
    ...(unmixedCount > 0 ? [`left out ${tracksLeft}: only those that are listened to are mixed.`] : []),
  ];
}

/** Where each file lies on the cut list's clock, whose zero is `zeroSeconds` after the reference's. */
function filesOf(placed: readonly Placed[], isHeard: (each: Placed) => boolean, zeroSeconds: number): PlacedFile[] {
  const main = referenceOf(placed);
  const files = placed.flatMap((each, number) => {
    const { recording } = each;
    const corrections = correctionsOf(recording, main.recording, each.clock);
    const parts = recording.parts ?? [{ ...recording, place: { offsetSeconds: 0 } }];
    return parts.map(({ source, place }, at) => ({
      input: source.name,
      ...(recording.parts && { recording: number }),
      clock: chainClocks(chainClocks(steadyClock(place.offsetSeconds), each.clock), steadyClock(-zeroSeconds)),
      isMixed: isHeard(each),
      ...(at === 0 ? corrections : { driftSeconds: 0, gaps: [] }),
    }));
  });
  const firstSeconds = timeOn((files[0] as PlacedFile).clock, 0);
  return files.map((file) => ({ ...file, offsetSeconds: timeOn(file.clock, 0) - firstSeconds }));
}

/** Describes several recordings as one: the first video's picture and tags, and a track for each voice. */
export async function placeMix(
  job: Job,
  entrants: readonly Entrant[],
  settings: DetectionSettings,
): Promise<PlacedRecording & Pick<Task, 'settings'>> {
  if (!entrants.some(hasSound)) {
    const cause = 'none of the files has sound, so there is nothing to mix';
    throw new HushcutError('NO_AUDIO', `${cause}.\nAdd a file that has.`);
  }
  const reference = referenceOf(entrants);
  const files = entrants.map((each) => (each === reference ? each : { ...each, progress: undefined }));
  const placed = await placeRecordings(job, files);
  const main = referenceOf(placed);
  const heard = heardOf(placed, job);
  const starts = heard.map(({ clock, fill }) => timeOn(clock, fill?.spans[0]?.start ?? 0));
  const lead = leadSeconds(main, starts);

  const { probe, tracks } = main.recording;
  const voices = heard
    .flatMap(({ recording, clock: own, fill }) => {
      const clock = chainClocks(own, steadyClock(lead));
      return recording.tracks.listened.map((track) => ({ recording, track, fill, clock }));
    })
    // Their tracks get indexes that no stream has.
    .map((voice, at): Voice => ({ ...voice, index: -2 - at }));
  // In Ogg, a track's tags are its file's.
  const tagsOf = ({ recording, track }: Voice): SoundTrack['tags'] =>
    recording.probe.format.name === 'ogg' ? {} : track.tags;
  const sum = sumOf(voices.map((voice) => ({ ...voice.track, index: voice.index, tags: tagsOf(voice) })));
  const audio = sum.summed as readonly SoundTrack[];
  const isHeard = (each: Placed): boolean => heard.some(({ recording }) => recording === each.recording);
  // Files that the user named count alike, but not the further tracks of one.
  const hasFurtherTracks = heard.some(({ recording }) => recording.tracks.listened.length > 1);
  return {
    ...main.recording,
    probe: { ...probe, streams: [...probe.streams.filter(({ type }) => type !== 'audio'), ...audio] },
    tracks: { video: tracks.video, audio, listened: audio, sum },
    gathering: { main: main.recording, mainSeconds: lead, voices },
    settings: hasFurtherTracks ? settings : { ...settings, speechDetector: undefined },
    zeroSeconds: hasVideo(main) ? lead : 0,
    placed: { files: filesOf(placed, isHeard, hasVideo(main) ? 0 : -lead) },
    leftOut: placed.flatMap((each) => leftOutOf(each, each === main, isHeard(each))),
  };
}
