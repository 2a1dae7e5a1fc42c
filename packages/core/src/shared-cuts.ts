import { HushcutError } from '@hushcut/ffmpeg';
import { type Decision, OPEN_END_SECONDS, Overruler, TimeMap, toFlicks, toSeconds } from '@hushcut/timeline';
import { calibrate } from './calibrate.js';
import { DecisionPlanner } from './detect/decision-planner.js';
import { VerdictQueue } from './detect/verdict-queue.js';
import { type Job, withoutWarnings } from './job.js';
import { type DetectResult, detectResult } from './result.js';
import { scan } from './scan.js';
import { watchPauses } from './watch-pauses.js';

/** A file among several, and when it began on the first one's clock. */
export interface Member {
  readonly job: Job;
  readonly startFlicks: number;
}

/** What each file's own sound showed, if it was listened to. */
type Heard = DetectResult | undefined;

function toMap(decisions: Iterable<Decision>, shiftFlicks = 0, frameFlicks?: number): TimeMap {
  const map = new TimeMap(frameFlicks);
  for (const { untilFlicks, speed } of decisions) {
    map.extend({ untilFlicks: Math.min(untilFlicks + shiftFlicks, toFlicks(OPEN_END_SECONDS)), speed });
  }
  return map;
}

/** Finds one file's pauses, with no margin but what an automatic threshold adds. A pause in all is a pause in each. */
async function listen(member: Job): Promise<Heard> {
  const settings = { ...member.settings, marginBeforeSeconds: 0, marginAfterSeconds: 0 };
  if (member.tracks.listened.length === 0 && !settings.motion) return undefined;
  const job = await watchPauses(await calibrate({ ...withoutWarnings(member), settings, edits: {} }));
  const video = job.tracks.listened.length > 0 ? [] : job.tracks.video;
  const { cutter, detection } = await scan({ ...job, progress: job.progress.prelude() }, video);
  return detectResult(cutter.timeMap, detection.stage);
}

/** Cuts only where no file has anything to keep. Before its start and after its end, a file has nothing. */
function decide(members: readonly Member[], heard: readonly Heard[]): Decision[] {
  const [first] = members as [Member];
  if (!heard.some(Boolean)) {
    throw new HushcutError(
      'NO_AUDIO',
      'none of the files has sound, so there is no silence to find.\nAdd one that has.',
    );
  }
  let endFlicks = 0;
  const queues = members.map(({ job, startFlicks }, index) => {
    const { duration = job.probe.format.durationSeconds ?? 0, keep = [] } = heard[index]?.cutList ?? {};
    const onClock = (seconds: number): number => Math.max(0, seconds + toSeconds(startFlicks));
    endFlicks = Math.max(endFlicks, startFlicks + toFlicks(duration));
    const verdicts = keep.flatMap(({ start, end }) => [
      { untilSeconds: onClock(start), keep: false },
      { untilSeconds: onClock(end), keep: true },
    ]);
    return VerdictQueue.of([...verdicts, { untilSeconds: Infinity, keep: false }]);
  });
  const planner = new DecisionPlanner({ ...first.job.settings, thresholdDb: 0, minSoundSeconds: 0 });
  return [...planner.advance(queues, endFlicks), ...planner.finish()].map(({ untilFlicks, speed }) => ({
    untilFlicks: Math.min(untilFlicks, endFlicks),
    speed,
  }));
}

/** Moves the cuts onto the frames of a video, as far as it reaches. */
async function snap(decisions: readonly Decision[], { job, startFlicks }: Member): Promise<TimeMap> {
  const edits = { cutList: toMap(decisions, -startFlicks).toCutList() };
  const { cutter } = await scan({ ...withoutWarnings(job), edits, progress: job.progress.prelude() }, job.tracks.video);
  const { settledFlicks, frameFlicks } = cutter.timeMap;
  const snapped = cutter.timeMap.toDecisions().map(({ untilFlicks, speed }) => ({
    untilFlicks: Math.min(untilFlicks, settledFlicks) + startFlicks,
    speed,
  }));
  return toMap([{ untilFlicks: startFlicks, speed: 0 }, ...snapped, ...decisions], 0, frameFlicks);
}

/** Drops what comes before every file has begun, in whole frames, and says so if that was to be kept. */
function fromCommonStart(cuts: TimeMap, members: readonly Member[], heard: readonly Heard[]): Decision[] {
  const last = members.reduce((a, b) => (b.startFlicks > a.startFlicks ? b : a));
  for (const [index, { job, startFlicks }] of members.entries()) {
    const leadSeconds = toSeconds(last.startFlicks - startFlicks);
    if (leadSeconds - (heard[index]?.cutList.keep[0]?.start ?? Infinity) < 0.1) continue;
    const text = `left out the first ${leadSeconds.toFixed(1)} s of ${job.source.name}, sound and all: ${last.job.source.name} had not begun.`;
    job.onMessage?.({ level: 'warning', text });
  }
  const { segments, frameFlicks } = cuts;
  const gridFlicks =
    segments.findLast(({ startFlicks }) => startFlicks <= last.startFlicks)?.startFlicks ?? last.startFlicks;
  const untilFlicks = gridFlicks + Math.ceil((last.startFlicks - gridFlicks) / frameFlicks) * frameFlicks;
  return [{ untilFlicks, speed: 0 }, ...cuts.toDecisions()];
}

/** The same cuts for every file, each on its own clock. */
export async function findSharedCuts(members: readonly Member[]): Promise<{ cuts: TimeMap; heard: Heard }[]> {
  const { edits } = (members[0] as Member).job;
  const heard: Heard[] = [];
  for (const { job } of members) heard.push(edits.cutList ? undefined : await listen(job));
  const found = edits.cutList ? TimeMap.fromCutList(edits.cutList).toDecisions() : decide(members, heard);
  const overruler = new Overruler(edits);
  const decisions = found.flatMap((decision) => overruler.apply(decision));

  const camera = members.find(({ job }) => job.tracks.video.length > 0);
  const snapped = camera ? await snap(decisions, camera) : toMap(decisions);
  const inverted = snapped.toDecisions().map(({ untilFlicks, speed }) => ({ untilFlicks, speed: Number(speed !== 1) }));
  const whole = edits.invert ? toMap(inverted, 0, snapped.frameFlicks) : snapped;
  const shared = fromCommonStart(whole, members, heard);
  return members.map(({ startFlicks }, index) => ({
    cuts: toMap(shared, -startFlicks, whole.frameFlicks),
    heard: heard[index],
  }));
}
