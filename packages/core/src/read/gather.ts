import { Duplex, PassThrough, Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { VideoTrack } from '@hushcut/cut';
import type { ProcessGroup } from '@hushcut/ffmpeg/internal';
import type { NutItem, Packet } from '@hushcut/nut';
import { toFlicks } from '@hushcut/timeline';
import type { Gathering, Recording, Voice } from '../job/tracks.js';
import { Lane, STEP_FLICKS } from './lane.js';
import { type PacketSource, type ReadingPlan, sentVideo } from './packet-source.js';

/** Of a picture that begins late, this many frames go ahead of the sound, as the writer waits for the first. */
const EARLY_FRAMES = 40;

/** A video track that begins this much later. Its first frame stands in until then. */
export function delayed(track: VideoTrack, seconds: number): VideoTrack {
  if (seconds === 0) return track;
  const { startSeconds = 0, gridSeconds = startSeconds } = track;
  return { ...track, startSeconds: startSeconds + seconds, gridSeconds: gridSeconds + seconds, holdsFirstFrame: true };
}

/** Reads the picture, and each voice with an ffmpeg of its own, onto one clock. All the voices come out equally long. */
export function gather(
  { main, mainSeconds, voices }: Gathering,
  plan: ReadingPlan,
  processes: ProcessGroup,
  sourceOf: (recording: Recording, plan: ReadingPlan) => PacketSource,
): PacketSource {
  const picture = sentVideo(plan).length > 0 ? sourceOf(main, { ...plan, audio: [] }) : undefined;
  const readers = plan.audio.map((track) => {
    const voice = voices.find(({ index }) => index === track.index) as Voice;
    const audio = [{ ...track, index: voice.track.index }];
    const source = sourceOf(voice.recording, { video: [], videoForm: 'unread', audio, canRetry: false });
    return { voice, source, items: new PassThrough({ objectMode: true, highWaterMark: 4 }) };
  });
  const statedFlicks = main.tracks.video.length > 0 ? toFlicks(main.probe.format.durationSeconds ?? 0) : 0;
  const delayFlicks = toFlicks(mainSeconds);
  const lanes: Lane[] = [];
  let reachedFlicks = 0;
  let following: Promise<unknown> | undefined;
  const readFlicks = (): number => Math.max(reachedFlicks, ...lanes.map(({ endFlicks }) => endFlicks));

  /** Goes one step towards a time that the recording is known to reach, or with `Infinity`, towards the voices' end. */
  async function step(knownFlicks: number): Promise<Packet[]> {
    const wantedFlicks = Math.min(knownFlicks, reachedFlicks + STEP_FLICKS);
    const packets: Packet[] = [];
    for (const lane of lanes) packets.push(...(await lane.read(wantedFlicks)));
    reachedFlicks = knownFlicks === Infinity ? Math.min(wantedFlicks, readFlicks()) : wantedFlicks;
    return [...packets, ...lanes.flatMap((lane) => [...lane.pad(reachedFlicks)])];
  }

  async function* withVoices(frames: AsyncIterable<NutItem>): AsyncGenerator<NutItem> {
    let earlyCount = delayFlicks > 0 ? EARLY_FRAMES : 0;
    for await (const item of frames) {
      if (item.kind === 'header') {
        for (const { voice, items } of readers) {
          const packets = items[Symbol.asyncIterator]();
          const { value: header } = await packets.next();
          lanes.push(new Lane(voice, header.streams[0], packets, item.streams.length + lanes.length));
        }
        yield { ...item, streams: [...item.streams, ...lanes.map(({ stream }) => stream)] };
        continue;
      }
      const pts = item.pts + delayFlicks;
      if (earlyCount-- <= 0) while (reachedFlicks < pts) yield* await step(pts);
      yield { ...item, pts };
    }
    while (lanes.some(({ hasEnded }) => !hasEnded)) yield* await step(Infinity);
    const endFlicks = Math.max(readFlicks(), delayFlicks + (picture?.endFlicks ?? statedFlicks));
    while (reachedFlicks < endFlicks) yield* await step(endFlicks);
  }

  return {
    get endFlicks() {
      return readFlicks();
    },
    aligner: readers.find(({ voice }) => voice.recording === main)?.source.aligner,
    onDamage: picture?.onDamage,
    open() {
      const { signal } = processes;
      const flows = readers.map(({ source, items }) => source.follow(pipeline([...source.open(), items], { signal })));
      following = Promise.all(flows);
      const frames = picture?.open() ?? [Readable.from([{ kind: 'header', streams: [] }])];
      return [...frames, Duplex.from(withVoices)];
    },
    async follow(flow, hasResult) {
      await Promise.all([picture?.follow(flow, hasResult) ?? flow, following]);
    },
    suspect: (reason, lostFrames) => picture?.suspect(reason, lostFrames),
    async findDamage() {
      let damage = await picture?.findDamage();
      for (const { voice, source } of readers) {
        const own = await source.findDamage();
        if (own)
          damage ??= voice.recording === main ? own : `is mixed with ${voice.recording.source.name}, which ${own}`;
      }
      return damage;
    },
  };
}
