import type { AudioStreamInfo, VideoStreamInfo } from '@hushcut/ffmpeg';
import { awaitFeed, startChild } from '@hushcut/ffmpeg/internal';
import { OPEN_END_SECONDS, type TimeMap, toFlicks, toSeconds } from '@hushcut/timeline';
import { timeOn } from '@hushcut/timeline/internal';
import { type BestFormats, bestPicture, bestSound } from '../job/best-format.js';
import type { Recording } from '../job/tracks.js';

type Track = VideoStreamInfo | AudioStreamInfo;
type ToCommonTime = (seconds: number) => number;

/** A format of which less is kept is a glitch. */
const LEAST_KEPT_SECONDS = 0.25;
/** What `showinfo` and `ashowinfo` say of a frame. */
const PICTURE_LINE = /pts_time:(\S+).* fmt:(\w+) .*sar:(\d+)\/(\d+) s:(\d+)x(\d+)/;
const SOUND_LINE = /pts_time:(\S+).* channels:(\d+) chlayout:(.*) rate:(\d+) nb_samples:(\d+)/;

/** A track in one format, up to the next run. */
interface Run {
  readonly startSeconds: number;
  readonly format: Track;
}

const describe = (track: Track): string =>
  `${track.type === 'video' ? [track.width, track.height, track.pixelFormat] : [track.sampleRate, track.channels]}`;

/** Decodes a track, or only its keyframes where no other frame can change the format. */
async function findRuns({ source, tracks, signal }: Recording, track: Track): Promise<Run[]> {
  const runs: Run[] = [];
  // Bare sound counts its frames at the first rate, so there the samples tell the time.
  const isBare = tracks.video.length + tracks.audio.length === 1;
  let heardSeconds = 0;
  const note = (startSeconds: number, format: Track): void => {
    const last = runs.at(-1);
    if (!last || describe(last.format) !== describe(format)) runs.push({ startSeconds, format });
  };
  const onLine = (line: string): void => {
    const [, time, ...fields] = (track.type === 'video' ? PICTURE_LINE : SOUND_LINE).exec(line) ?? [];
    if (!time) return;
    if (track.type === 'video') {
      const [, num, den = 1, width, height] = fields.map(Number);
      const sampleAspect = num ? { num, den } : undefined;
      note(Number(time), { ...track, pixelFormat: fields[0], sampleAspect, width, height });
    } else {
      const [channels, , sampleRate = 1, samples = 0] = fields.map(Number);
      note(isBare ? heardSeconds : Number(time), { ...track, channels, channelLayout: fields[1], sampleRate });
      heardSeconds += samples / sampleRate;
    }
  };
  const skipping = track.type === 'video' && track.codec !== 'vp9' ? ['-skip_frame', 'nokey'] : [];
  const showing = ['-map', `0:${track.index}`, '-filter', track.type === 'video' ? 'showinfo' : 'ashowinfo'];
  const args = ['-nostdin', '-nostats', '-noautorotate', ...skipping, ...source.args, ...showing, '-f', 'null', '-'];
  const child = startChild('ffmpeg', args, { signal, onLine, stdin: source.stream && 'pipe' });
  await awaitFeed(source.stream?.replay(child), child);
  // What it saw counts even if it fails: the reader judges the input.
  await child.ended;
  signal?.throwIfAborted();
  return runs;
}

/** The best of a track's formats that are kept for more than a moment. Undefined if it was cut in that one. */
function bestKept(track: Track, runs: readonly Run[], keptBefore: (seconds: number) => number): Track | undefined {
  const kept = new Map<string, { format: Track; seconds: number }>();
  for (const [at, { format, startSeconds }] of runs.entries()) {
    const seconds = keptBefore(runs[at + 1]?.startSeconds ?? OPEN_END_SECONDS) - keptBefore(startSeconds);
    kept.set(describe(format), { format, seconds: seconds + (kept.get(describe(format))?.seconds ?? 0) });
  }
  const lasting = [...kept.values()].filter(({ seconds }) => seconds >= LEAST_KEPT_SECONDS);
  const formats = lasting.sort((a, b) => b.seconds - a.seconds).map(({ format }) => format);
  if (kept.size < 2 || formats.length === 0) return undefined;
  const best =
    track.type === 'video' ? bestPicture(formats as VideoStreamInfo[]) : bestSound(formats as AudioStreamInfo[]);
  // The reader's sound has the format of the first frame, which need not be the one that the probe saw.
  const isUsed = [track, ...(track.type === 'audio' ? [runs[0]?.format ?? track] : [])].every(
    (used) => describe(used) === describe(best),
  );
  return isUsed ? undefined : best;
}

function filesOf(recording: Recording, toCommon: ToCommonTime): [Recording, ToCommonTime][] {
  const { gathering, parts } = recording;
  if (gathering) {
    return [
      ...filesOf(gathering.main, (seconds) => seconds + gathering.mainSeconds),
      ...gathering.voices.flatMap((voice) => filesOf(voice.recording, (seconds) => timeOn(voice.clock, seconds))),
    ];
  }
  if (!parts) return [[recording, toCommon]];
  return parts.map(({ place, ...part }) => [
    part,
    (seconds) => toCommon(Math.min(seconds + place.offsetSeconds, place.endSeconds)),
  ]);
}

/** For each file of a recording that has been cut, the tracks of these types that deserve another format. */
export async function surveyFormats(
  recording: Recording,
  types: readonly Track['type'][],
  cuts: TimeMap,
): Promise<BestFormats> {
  const found = new Map<Recording['source'], Track[]>();
  const endSeconds = toSeconds(cuts.settledFlicks);
  for (const [file, toCommon] of filesOf(recording, (seconds) => seconds)) {
    if (found.has(file.source)) continue;
    const keptBefore = (seconds: number): number => {
      const common = toCommon(seconds || 0);
      return toSeconds(cuts.toOutputFlicks(toFlicks(Math.max(0, Math.min(endSeconds, common)))));
    };
    const better: Track[] = [];
    for (const track of [...file.tracks.video, ...file.tracks.audio]) {
      if (!types.includes(track.type) || 'isVarying' in track) continue;
      const best = bestKept(track, await findRuns(file, track), keptBefore);
      if (best) better.push(best);
    }
    found.set(file.source, better);
  }
  return new Map([...found].filter(([, tracks]) => tracks.length > 0));
}
