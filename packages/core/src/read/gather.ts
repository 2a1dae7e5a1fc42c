import { Duplex, PassThrough, Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { VideoTrack } from '@hushcut/cut';
import type { ProcessGroup } from '@hushcut/ffmpeg/internal';
import { toFlicks } from '@hushcut/timeline';
import type { Gathering, Recording, Voice } from '../job/tracks.js';
import { Gatherer } from './gatherer.js';
import { type PacketSource, type ReadingPlan, sentVideo } from './packet-source.js';
import { Retimer } from './retimer.js';

/** A video track that begins this much later. Its first frame stands in until then. */
export function delayed(track: VideoTrack, seconds: number): VideoTrack {
  if (seconds === 0) return track;
  const { startSeconds = 0, gridSeconds = startSeconds } = track;
  return { ...track, startSeconds: startSeconds + seconds, gridSeconds: gridSeconds + seconds, holdsFirstFrame: true };
}

/** Reads the picture, and each voice with an ffmpeg of its own, onto one clock. */
export function gather(
  { main, mainSeconds, voices }: Gathering,
  plan: ReadingPlan,
  processes: ProcessGroup,
  sourceOf: (recording: Recording, plan: ReadingPlan) => PacketSource,
): PacketSource {
  const picture = sentVideo(plan).length > 0 ? sourceOf(main, { ...plan, audio: [] }) : undefined;
  const lanes = plan.audio.map((track) => {
    const voice = voices.find(({ index }) => index === track.index) as Voice;
    const audio = [{ ...track, index: voice.track.index }];
    const source = sourceOf(voice.recording, { video: [], videoForm: 'unread', audio, canRetry: false });
    return { voice, source, items: new PassThrough({ objectMode: true, highWaterMark: 2 }) };
  });
  const statedFlicks = main.tracks.video.length > 0 ? toFlicks(main.probe.format.durationSeconds ?? 0) : 0;
  const gatherer = new Gatherer(
    lanes.map(({ items }) => items),
    { delayFlicks: toFlicks(mainSeconds), endFlicks: () => picture?.endFlicks ?? statedFlicks },
  );
  let following: Promise<unknown> | undefined;

  return {
    get endFlicks() {
      return gatherer.endFlicks;
    },
    aligner: lanes.find(({ voice }) => voice.recording === main)?.source.aligner,
    onDamage: picture?.onDamage,
    open() {
      const { signal } = processes;
      const flows = lanes.map(({ voice, source, items }) =>
        source.follow(pipeline([...source.open(), new Retimer(voice), items], { signal })),
      );
      following = Promise.all(flows);
      const frames = picture?.open() ?? [Readable.from([{ kind: 'header', streams: [] }])];
      return [...frames, Duplex.from((items) => gatherer.gather(items))];
    },
    async follow(flow, hasResult) {
      await Promise.all([picture?.follow(flow, hasResult) ?? flow, following]);
    },
    suspect: (reason, lostFrames) => picture?.suspect(reason, lostFrames),
    async findDamage() {
      let damage = await picture?.findDamage();
      for (const { voice, source } of lanes) {
        const own = await source.findDamage();
        if (own)
          damage ??= voice.recording === main ? own : `is mixed with ${voice.recording.source.name}, which ${own}`;
      }
      return damage;
    },
  };
}
