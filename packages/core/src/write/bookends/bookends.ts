import { Duplex, pipeline } from 'node:stream';
import { type CutterOutput, OUTPUT_ORIGIN_SECONDS, type SeamPart } from '@hushcut/cut';
import { MARK_COUNT, pacedRate, pcmLayout, pcmPacker } from '@hushcut/cut/internal';
import type { VideoStreamInfo } from '@hushcut/ffmpeg';
import { isHdr, LOG_ARGS, type ProcessGroup, streamOptions, usualFrameRate } from '@hushcut/ffmpeg/internal';
import { NutDemuxer, type NutHeader, type NutItem, type Packet } from '@hushcut/nut';
import { type TimeMap, toSeconds } from '@hushcut/timeline';
import type { Bookend } from '../../job/publishing.js';
import type { Task } from '../../job/task.js';
import type { Tracks } from '../../job/tracks.js';
import type { ReadingPlan } from '../../read/packet-source.js';
import type { SeamPlan } from '../seams/trial.js';
import { ownClip, stillClip } from './picture.js';
import { bookendSound, type SpeechLevel } from './sound.js';

const GOP_FRAMES = 60;
const PROBED_FRAMES = 32;
const PACKET_SAMPLES = 8192;

type End = 'intro' | 'outro';

interface BookendPass {
  readonly task: Task;
  readonly processes: ProcessGroup;
  /** The cutter's. */
  readonly timeMap: TimeMap;
  readonly reading: ReadingPlan;
  readonly seams: readonly (SeamPlan | undefined)[];
  /** Absent if the output has no sound. */
  readonly speech?: SpeechLevel;
}

/** One track's frames of an intro or outro. */
interface Picture {
  /** When each starts, on the cutter's clock. The intro's lie before zero. */
  readonly times: readonly number[];
  /** Runs ffmpeg, given its arguments after the input's. */
  frames(outputArgs: (filters: string) => string[]): AsyncGenerator<NutItem>;
}

function pictureOf(end: End, stream: VideoStreamInfo, { task, timeMap, processes }: BookendPass): Picture {
  const { speed } = task.publishing;
  const bookend = task.publishing[end] as Bookend;
  const rate = usualFrameRate(stream);
  const frameSeconds = rate.den / rate.num;
  const paced = pacedRate(rate, speed);
  // The outro begins on the grid of frames, and leaves the talk's last one a quarter of its time at least.
  const afterSeconds = Math.ceil(toSeconds(timeMap.outputFlicks) / frameSeconds - 0.25) * frameSeconds;
  const startSeconds = end === 'intro' ? -bookend.seconds * speed : afterSeconds;
  const length = Math.max(1, Math.floor((bookend.seconds * paced.num) / paced.den + 1e-3));
  const { startFlicks = 0, endFlicks = 0 } = timeMap.segments.at(end === 'intro' ? 0 : -1) ?? {};
  const shownSeconds = end === 'intro' ? toSeconds(startFlicks) : toSeconds(endFlicks) - frameSeconds;
  const clip = bookend.tracks.video[0] ? ownClip(bookend, stream, paced) : stillClip(task, stream, rate, shownSeconds);
  const stamping = [`settb=${rate.den}/${rate.num}`, `setpts='2*N+gt(mod(N,${GOP_FRAMES}),0)'`];
  return {
    times: Array.from({ length }, (_, at) => startSeconds + at * frameSeconds),
    async *frames(outputArgs) {
      const { source, inputArgs, filters } = clip;
      const args = [...LOG_ARGS, ...inputArgs, '-frames:v', `${length}`];
      const pipes = { role: `making the ${end}`, feed: source.stream, stdout: 'pipe' } as const;
      const child = processes.start([...args, ...outputArgs([...filters, ...stamping].join(','))], pipes);
      yield* pipeline(child.stdout, new NutDemuxer(), () => {});
      const outcome = await child.ended;
      if (outcome.exitCode !== 0) throw child.error(outcome);
    },
  };
}

/** What does not come across, as the talk is never fitted to an intro or outro. */
export function bookendWarnings({ publishing: { intro, outro } }: Task, talk: Omit<Tracks, 'listened'>): string[] {
  return [intro, outro].flatMap((bookend) => {
    if (!bookend) return [];
    const { source, tracks } = bookend;
    const [own] = tracks.video;
    const isOff = own && isHdr(own) && talk.video[0] && own.colorTransfer !== talk.video[0].colorTransfer;
    return [
      ...(isOff
        ? [`${source.name} and the talk differ in HDR, so its colours are off.\nExport it as the talk is.`]
        : []),
      ...(tracks.audio[0] && !talk.audio[0] ? [`left out the sound of ${source.name}: the talk has none.`] : []),
    ];
  });
}

/** A stage that puts what `make` gives first and last. Only the header, and `leadCount` video packets, go before it. */
function around<Item extends CutterOutput>(
  { task: { publishing } }: BookendPass,
  leadCount: number,
  make: (end: End, header: NutHeader) => AsyncIterable<Item> | Iterable<Item>,
): Duplex {
  return Duplex.from(async function* (items: AsyncIterable<Item>) {
    let header: NutHeader | undefined;
    let passedCount = 0;
    const held: Item[] = [];
    for await (const item of items) {
      if (item.kind === 'header') header = item;
      else if (passedCount <= leadCount && header?.streams[item.streamIndex]?.type === 'audio') {
        held.push(item);
        continue;
      }
      yield item;
      if (passedCount++ !== leadCount || !header) continue;
      if (publishing.intro) yield* make('intro', header);
      yield* held.splice(0);
    }
    if (header && publishing.outro) yield* make('outro', header);
  });
}

/** For copied video, ahead of the splicer: the picture of an intro or outro is one more seam, made from another input. */
export function bookendSeams(pass: BookendPass): Duplex {
  return around(pass, 0, function* (end, header): Generator<CutterOutput> {
    for (const [streamIndex, stream] of pass.reading.video.entries()) {
      const picture = pictureOf(end, stream, pass);
      const ticks = header.streams[streamIndex]?.timeBase.den as number;
      // Where a header does not say that frames are reordered, decoders tell it from gaps in the first order counts.
      const orderStep = stream.codec !== 'h264' ? 1 : stream.reorderDepth ? 4 : 2;
      const frames = picture.times.map((seconds, at) => {
        const number = at % GOP_FRAMES;
        const place = { number, order: orderStep * number };
        // The encoder makes a keyframe in each even slot.
        return { slot: 2 * at + Math.sign(number), pts: Math.round((OUTPUT_ORIGIN_SECONDS + seconds) * ticks), place };
      });
      const encode: SeamPart['encode'] = async function* ({ input }) {
        // A run may not end before its input.
        for await (const _ of input);
        yield* picture.frames((pass.seams[streamIndex] as SeamPlan).outputArgs);
      };
      yield { kind: 'seam', streamIndex, packets: [], frames, encode };
      yield { kind: 'seam-end', streamIndex };
    }
  });
}

/** After the pacer: the sound of an intro or outro, and its picture if the reader decodes the talk's. */
export function bookendPackets(pass: BookendPass): Duplex {
  const { task, timeMap, reading, speech, processes } = pass;
  const { speed, intro } = task.publishing;
  const toOutput = (cutSeconds: number): number => OUTPUT_ORIGIN_SECONDS + (intro?.seconds ?? 0) + cutSeconds / speed;
  // The writer must see some frames among its first megabytes, which a long intro's sound would fill.
  const [copied] = reading.videoForm === 'packets' && intro ? reading.video : [];
  const leadCount = copied ? Math.min(PROBED_FRAMES, pictureOf('intro', copied, pass).times.length) : 0;
  return around(pass, leadCount, async function* (end, header): AsyncGenerator<Packet> {
    const bookend = task.publishing[end] as Bookend;
    const startSeconds = end === 'intro' ? OUTPUT_ORIGIN_SECONDS : toOutput(toSeconds(timeMap.outputFlicks));
    // Sound goes first: a muxer holds whichever stream is ahead, and sound is the smaller.
    for (const [streamIndex, stream] of header.streams.entries()) {
      if (stream.type !== 'audio' || !speech) continue;
      const layout = pcmLayout(stream);
      const pcm = await bookendSound(bookend, layout, speech, processes);
      const toPacket = pcmPacker(streamIndex, layout, startSeconds);
      const packetBytes = PACKET_SAMPLES * layout.blockBytes;
      for (let at = 0; at < pcm.length; at += packetBytes) yield toPacket(pcm.subarray(at, at + packetBytes));
    }
    for (const [streamIndex, stream] of reading.videoForm === 'decoded' ? reading.video.entries() : []) {
      const { times, frames } = pictureOf(end, stream, pass);
      const ticks = header.streams[streamIndex]?.timeBase.den as number;
      const coding = (filter: string): string[] => [
        ...task.dialect.frameTiming('passthrough'),
        ...streamOptions('v', { ...(reading.frameCoding ?? { c: 'rawvideo' }), filter }),
        ...['-f', 'nut', 'pipe:1'],
      ];
      let at = 0;
      for await (const item of frames(coding)) {
        if (item.kind === 'header') continue;
        // A frame to show has no mark in its timestamp.
        const pts = MARK_COUNT * Math.round((toOutput(times[at++] as number) * ticks) / MARK_COUNT);
        yield { ...item, streamIndex, pts };
      }
    }
  });
}
