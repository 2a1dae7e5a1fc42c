import { PassThrough, type Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import type { SplicerOptions, VideoTrack } from '@hushcut/cut';
import { refuse } from '@hushcut/decide/internal';
import { HushcutError, type MediaInput } from '@hushcut/ffmpeg';
import { containerFor, openSource, ProcessGroup, parseEncoderArgs } from '@hushcut/ffmpeg/internal';
import { OutputFile } from './files/output-file.js';
import type { DetectOptions } from './job/options.js';
import { describeVideo, distrust, type Recording } from './job/tracks.js';
import { probeRecording } from './place/open.js';
import { FileSource } from './read/file-source.js';
import { READER_ORIGIN_SECONDS } from './read/packet-source.js';
import { planExtras } from './write/extras/extras.js';
import { chooseRoute } from './write/route.js';
import { splicerOptions } from './write/seams/splicer.js';
import { planSeams, whyTagIsLost } from './write/seams/trial.js';
import { Writer } from './write/writer.js';

/** A recording that is ready for the copy route. It is the options of an `Aligner`, and makes the stages that run ffmpeg. */
export interface OpenRecording {
  /** For the `Aligner` and the `Cutter`. */
  readonly videoTracks: readonly VideoTrack[];
  readonly originSeconds: number;
  /** For the `Splicer`. */
  readonly splicing: SplicerOptions;
  /** The recording as NUT bytes: video as it is, sound as PCM. */
  createReader(): Readable;
  /** Takes the spliced NUT bytes. The file takes its name when this finishes, and none is left if it is destroyed. */
  createWriter(output: string, options?: { readonly overwrite?: boolean }): Promise<Writable>;
}

function refuseCopy({ source }: Recording, reason: string): never {
  refuse(`the video of ${source.name} cannot be copied: ${reason}.\nUse removeSilence, which can encode it.`);
}

/** Runs a stage's processes for as long as its stream lives. Destroying the stream returns once they are gone. */
function lifetime(processes: ProcessGroup, work: Promise<unknown>): Writable['_destroy'] {
  return (error, done) => {
    processes.fail(error ?? new HushcutError('OUTPUT_CLOSED', 'the stream was closed before its end.'));
    void Promise.allSettled([work]).then(() => done(error));
  };
}

function createReader(recording: Recording): Readable {
  const processes = new ProcessGroup(recording);
  const { video, audio } = recording.tracks;
  const reader = new FileSource(recording, { video, audio, videoForm: 'packets', canRetry: true }, processes);
  const output = new PassThrough({ destroy: (error, done) => lifetime(processes, pass)(error, done) });
  const pass = processes.run(() => reader.follow(pipeline(reader.start(), output, { end: false })));
  pass.then(
    () => output.end(),
    (error: Error) => output.destroy(error),
  );
  return output;
}

async function createWriter(
  recording: Recording,
  videoTracks: readonly VideoTrack[],
  output: string,
  overwrite?: boolean,
): Promise<Writable> {
  const { probe, source, tracks } = recording;
  const [container, encoderArgs] = [containerFor(output), parseEncoderArgs([])];
  const route = chooseRoute({ probe, video: tracks.video, container, encoderArgs, reencode: false });
  if (tracks.video.length > 0 && route.name !== 'copy') refuseCopy(recording, route.reason);
  const seamStyles = videoTracks.map(({ seams }) => seams);
  const lostTag = tracks.video.map((stream, index) => whyTagIsLost(stream, seamStyles[index], container)).find(Boolean);
  if (lostTag) refuseCopy(recording, lostTag);
  const file = await OutputFile.reserve(output, { overwrite, inputs: source.path ? [source.path] : [] });
  const audio = container.hasOneAudioTrack ? tracks.audio.slice(0, 1) : tracks.audio;
  const extras = planExtras(recording, container, { video: tracks.video, audio });
  const untimed = extras.needsTimeMap ? ['left out the chapters and subtitles: only removeSilence retimes them.'] : [];
  for (const text of [...extras.warnings, ...untimed]) recording.onMessage?.({ level: 'warning', text });
  const writer = await Writer.prepare(recording, {
    video: tracks.video,
    audio,
    copiesVideo: tracks.video.length > 0,
    seamStyles,
    container,
    encoderArgs,
    extras: await extras.prepare(undefined),
    path: file.partialPath,
    outputName: file.name,
  });

  const processes = new ProcessGroup(recording);
  const input = new PassThrough();
  const pass = processes.run(() => pipeline(input, writer.start(processes)));
  const written = writer
    .finish(pass)
    .then(() => file.commit())
    .finally(() => file.discard());
  const stream = new Writable({
    write: (chunk, _encoding, done) => void input.write(chunk, () => done()),
    final: (done) => {
      input.end();
      written.then(() => done(), done);
    },
    destroy: lifetime(processes, written),
  });
  written.catch((error: Error) => stream.destroy(error));
  return stream;
}

/** Probes a recording and tries a seam, for a pipeline that you build yourself. Its video must suit the copy route. */
export async function openRecording(
  input: MediaInput,
  options: Pick<DetectOptions, 'signal' | 'onMessage'> = {},
): Promise<OpenRecording> {
  const recording = await probeRecording(await openSource(input), options, true);
  const { probe, tracks } = recording;
  const doubt = tracks.video.map((stream) => distrust(stream, probe)).find(Boolean);
  const trial = doubt ? { obstacle: doubt } : await planSeams(recording, tracks.video);
  if ('obstacle' in trial) refuseCopy(recording, trial.obstacle);
  const described = tracks.video.map((stream) => describeVideo(stream, probe, false));
  const splicing = splicerOptions(described, trial.seams, new ProcessGroup(recording), () => {});
  return {
    videoTracks: splicing.videoTracks,
    originSeconds: READER_ORIGIN_SECONDS,
    splicing,
    createReader: () => createReader(recording),
    createWriter: (output, { overwrite } = {}) => createWriter(recording, splicing.videoTracks, output, overwrite),
  };
}
