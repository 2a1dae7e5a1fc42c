import { parse } from 'node:path';
import { Duplex, Writable } from 'node:stream';
import { pcmLayout, toS16le } from '@hushcut/cut/internal';
import { shiftedWords } from '@hushcut/decide/internal';
import { HushcutError } from '@hushcut/ffmpeg';
import { Sum } from '@hushcut/mix';
import type { AudioStream, NutItem } from '@hushcut/nut';
import { fromFloats, toFloats } from '@hushcut/pcm';
import { Series } from '@hushcut/pcm/internal';
import { LevelMeter } from '@hushcut/silence';
import { toFlicks, toSeconds } from '@hushcut/timeline';
import { steadyClock } from '@hushcut/timeline/internal';
import type { Transcript, Word } from '@hushcut/words';
import { withSpeakers } from '@hushcut/words/internal';
import { DiskCache } from '../files/disk-cache.js';
import type { Transcribing } from '../job/options.js';
import { sumOf, tracksToRead } from '../job/sum.js';
import { nameOf, type Task } from '../job/task.js';
import type { Voice } from '../job/tracks.js';
import { type Reader, readerFor } from '../read/reader.js';
import { runPass } from '../read/run-pass.js';

/** Files that are cut together are heard as their mix, since a word that is cut goes from all. */
function asOne(tasks: readonly Task[]): Task {
  const first = tasks[0] as Task;
  if (tasks.length === 1) return first;
  const microphones = tasks.filter(({ tracks }) => tracks.video.length === 0);
  const voices = (microphones.length > 0 ? microphones : tasks)
    .flatMap(({ gathering, ...recording }) => {
      const clock = gathering?.voices[0]?.clock ?? steadyClock(0);
      return recording.tracks.listened.map((track) => ({ recording, track, clock }));
    })
    .map((voice, at): Voice => ({ ...voice, index: -2 - at }));
  const audio = voices.map(({ track, index }) => ({ ...track, index }));
  return {
    ...first,
    tracks: { video: [], audio, listened: audio },
    gathering: { main: first, mainSeconds: 0, voices },
  };
}

/** One read that writes down what is said on the tracks that are listened to. The times are on the first task's clock. */
export async function transcribePass(
  tasks: readonly Task[],
  { model: wanted, language, onWord }: Transcribing,
): Promise<{ transcript: Transcript; reader: Reader }> {
  const task = asOne(tasks);
  const { signal, progress, gathering, tracks } = task;
  if (tracks.listened.length === 0) {
    throw new HushcutError(
      'NO_AUDIO',
      `${nameOf(task)} has no sound to transcribe.\nUse a recording with sound, or give a transcript.`,
    );
  }
  const { fetchModel, Transcriber } = await import('@hushcut/transcribe');
  const model = await fetchModel(wanted, { signal, onProgress: (download) => progress.download(download) });
  const sum = tracks.sum ?? sumOf(tracks.listened);
  const audio = tracksToRead([sum]);
  const format = { sampleRate: sum.sampleRate ?? 0, channels: sum.channels ?? 0, format: 'f32le' } as const;
  const words: Word[] = [];
  const levels = audio.map(() => new Series(Int16Array));

  /** Notes each voice's levels, and passes on their sum. */
  async function* toSum(items: AsyncIterable<NutItem>): AsyncGenerator<Uint8Array> {
    let streams: AudioStream[] = [];
    const meters = audio.map(() => new LevelMeter({ sampleRate: format.sampleRate, channels: format.channels }));
    const voices = new Sum(audio.length);
    for await (const item of items) {
      if (item.kind === 'header') streams = item.streams as AudioStream[];
      else {
        const { streamIndex, data } = item;
        const stream = streams[streamIndex] as AudioStream;
        const measured = meters[streamIndex]?.measure(toS16le(stream, data)) ?? [];
        for (const { db } of measured) levels[streamIndex]?.push(Math.max(-120, db));
        const samples = voices.add(streamIndex, toFloats(data, pcmLayout(stream)));
        if (samples.length > 0) yield fromFloats(samples, format);
      }
    }
  }

  const { reader, transcriber } = await runPass(task, 'transcribe', (processes) => {
    const reader = readerFor(task, { video: [], videoForm: 'unread', audio, canRetry: false }, processes);
    const transcriber = new Transcriber({ ...format, model, language, threads: task.threads, cache: new DiskCache() });
    function write(word: Word, _encoding: BufferEncoding, done: () => void): void {
      words.push(word);
      onWord?.(shiftedWords({ words: [word] }, -toFlicks(task.zeroSeconds)).words[0] as Word);
      done();
    }
    return {
      reader,
      transcriber,
      start: () => [Duplex.from(toSum), transcriber, new Writable({ objectMode: true, write })],
      positionSeconds: () => words.at(-1)?.endSeconds ?? 0,
    };
  });
  const microphones = (gathering?.voices ?? []).map(({ recording }, at) => {
    const dbs = levels[at]?.toArray() ?? [];
    const levelAt = (step: number): number => dbs[step] ?? -Infinity;
    return { name: parse(recording.parts?.[0]?.source.name ?? recording.source.name).name, levelAt };
  });
  const durationSeconds = toSeconds(reader.source.endFlicks);
  const whole = {
    words: withSpeakers(words, microphones),
    language: transcriber.language,
    durationSeconds,
    isOwn: true,
  };
  return { transcript: shiftedWords(whole, -toFlicks(task.zeroSeconds)), reader };
}
