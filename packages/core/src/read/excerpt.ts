import type { AudioStreamInfo } from '@hushcut/ffmpeg';
import { FLOAT_PCM, type ProcessGroup } from '@hushcut/ffmpeg/internal';
import type { NutItem } from '@hushcut/nut';
import { WholeSamples } from '@hushcut/pcm';
import { type TimeSpan, toFlicks } from '@hushcut/timeline';
import { chainClocks, invertClock, steadyClock, timeOn } from '@hushcut/timeline/internal';
import { placeIn, type Recording, type SoundTrack, type Voice } from '../job/tracks.js';
import { decode, GAPLESS } from './decode.js';
import { Lane, STEP_FLICKS } from './lane.js';
import { fittedSound } from './parts/part-fit.js';

const EXCERPT_RATE = 48_000;

/** A voice of a sum, on a clock that starts at `startSeconds` of the common one. */
function laneOf(voice: Voice, model: SoundTrack, startSeconds: number, place: number, processes: ProcessGroup): Lane {
  const { recording, track, fill } = voice;
  const format = { sampleRate: EXCERPT_RATE, channels: model.remix?.channelLayout === 'mono' ? 1 : 2 };
  const fromSeconds = Math.max(0, Math.floor(timeOn(invertClock(voice.clock), startSeconds)));
  function argsOf({ tracks }: Recording): string[] {
    const own = tracks.audio[placeIn(recording.tracks.audio, track)] as AudioStreamInfo;
    const { index, remix } = fittedSound(own, model);
    return ['-map', `0:${index}`, '-af', [...(remix?.filters ?? []), `aresample=${EXCERPT_RATE}:${GAPLESS}`].join()];
  }
  async function* packets(): AsyncGenerator<{ data: Uint8Array }> {
    const samples = new WholeSamples({ ...format, format: 'f32le' });
    for await (const chunk of decode(recording, { ...format, fromSeconds, argsOf }, processes))
      yield { data: samples.add(chunk) };
  }
  const clock = chainClocks(chainClocks(steadyClock(fromSeconds), voice.clock), steadyClock(-startSeconds));
  const spans = fill?.spans.map(({ start, end }) => ({ start: start - fromSeconds, end: end - fromSeconds })) ?? [];
  const stream = { type: 'audio', fourcc: FLOAT_PCM, timeBase: { num: 1, den: EXCERPT_RATE }, ...format } as const;
  return new Lane({ clock, fill: fill && { ...fill, spans } }, stream, packets(), place);
}

/** A stretch of the voices of a sum, as aligned packets that count from its start. The caller stops the processes. */
export async function* excerpt(
  recording: Recording,
  summed: readonly SoundTrack[],
  { start, end }: TimeSpan,
  processes: ProcessGroup,
): AsyncGenerator<NutItem> {
  const lanes = summed.map((track, place) => {
    const own = { index: track.index, recording, track, clock: steadyClock(0) };
    const voice = recording.gathering?.voices.find(({ index }) => index === track.index) ?? own;
    return laneOf(voice, track, start, place, processes);
  });
  yield { kind: 'header', streams: lanes.map(({ stream }) => stream) };
  for (let flicks = STEP_FLICKS; flicks <= toFlicks(end - start); flicks += STEP_FLICKS) {
    const read = await Promise.all(lanes.map((lane) => lane.read(flicks)));
    yield* [...read.flat(), ...lanes.flatMap((lane) => [...lane.pad(flicks)])];
  }
}
