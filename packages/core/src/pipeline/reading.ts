import type { Duplex, Readable } from 'node:stream';
import { Aligner, Cutter, type CutterOptions, type VideoTrack } from '@hushcut/cut';
import { NutDemuxer } from '@hushcut/nut';
import { READER_ORIGIN_SECONDS, readerArgs } from '../args/reader.js';
import type { Job } from '../job.js';
import { describeVideo } from '../plan/tracks.js';
import type { AudioStreamInfo, VideoStreamInfo } from '../probe/types.js';
import type { Crew } from './crew.js';
import { Decider } from './decider.js';
import { Listener } from './listener.js';

export interface ReadingPlan {
  /** The video tracks that the cuts follow. */
  readonly video: readonly VideoStreamInfo[];
  /** `unread` leaves the cuts only the nominal frame rate to go by. */
  readonly videoForm: 'packets' | 'decoded' | 'unread';
  readonly audio: readonly AudioStreamInfo[];
  readonly mode: CutterOptions['mode'];
}

/** The first half of every pass: the input, read once, as far as the cutter. */
export class Reading {
  readonly videoTracks: readonly VideoTrack[];
  readonly decider: Decider;
  readonly cutter: Cutter;
  readonly #job: Job;
  readonly #plan: ReadingPlan;
  readonly #aligner: Aligner;

  constructor(job: Job, plan: ReadingPlan) {
    const videoTracks = plan.video.map((stream) => describeVideo(stream, job.survey, plan.videoForm === 'decoded'));
    this.videoTracks = videoTracks;
    this.decider = new Decider(job.settings);
    this.cutter = new Cutter({ videoTracks, mode: plan.mode });
    this.#aligner = new Aligner({ videoTracks, originSeconds: READER_ORIGIN_SECONDS });
    this.#job = job;
    this.#plan = plan;
  }

  /** Starts the reader. `stages` go into a pipeline at once; `fed` settles when the input has been handed over. */
  start(crew: Crew): { stages: [Readable, ...Duplex[]]; fed: Promise<void> | undefined } {
    const { source, survey, tracks, dialect } = this.#job;
    const { audio, videoForm } = this.#plan;
    const video = videoForm === 'unread' ? [] : this.#plan.video;
    const unread = [...tracks.video, ...tracks.audio].filter((stream) => ![...video, ...audio].includes(stream));
    const clockStreams = /mpeg|ogg|hls/.test(survey.format.name) ? unread : [];
    const args = readerArgs({ source, video, audio, decodesVideo: videoForm === 'decoded', clockStreams }, dialect);
    const reader = crew.start(args, { role: `reading ${source.name}`, stdin: source.stream && 'pipe', stdout: 'pipe' });
    const listened = tracks.listened.map((track) => video.length + audio.indexOf(track));
    return {
      stages: [reader.stdout, new NutDemuxer(), this.#aligner, new Listener(listened, this.decider), this.cutter],
      fed: source.stream?.replay(reader),
    };
  }
}
