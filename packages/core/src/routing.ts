import type { TimeMap } from '@hushcut/timeline';
import { explainFailure, isAboutPackets } from './failure.js';
import type { Job } from './job.js';
import { checkRawWait } from './plan/limits.js';
import type { Route } from './plan/route.js';
import { Reading } from './read/reader.js';
import { needsSeams } from './seams/args.js';
import { planSeams, type SeamPlan } from './seams/trial.js';
import { type RenderPlan, render } from './write/writer.js';

export interface RoutedPlan extends Omit<RenderPlan, 'copiesVideo' | 'seams'> {
  readonly knownCuts?: TimeMap;
  /** Removes what a failed attempt has written. */
  readonly discardOutput: () => Promise<void> | undefined;
}

export interface Rendered {
  readonly route: Route;
  readonly reading: Reading;
}

/** Renders on `route`, or on a slower one if that turns out not to suit the input. */
export async function renderOnRoute(job: Job, plan: RoutedPlan, route: Route): Promise<Rendered> {
  const { video, cutAudio, knownCuts } = plan;
  const copiesVideo = route.name === 'copy';
  const seams: (SeamPlan | undefined)[] = [];
  for (const stream of copiesVideo ? video : []) {
    const seam = needsSeams(stream) ? await planSeams(job, stream) : undefined;
    if (typeof seam === 'string') return renderOnRoute(job, plan, { name: 'encode', reason: seam });
    seams.push(seam);
  }

  job.onMessage?.({ level: 'info', text: `${route.name} route: ${route.reason}` });
  const isDecoded = route.name === 'decoded';
  if (isDecoded && !knownCuts) checkRawWait(job.source.name, video, job.settings);
  const canRetry = !isDecoded && video.length > 0 && job.source.kind === 'file' && !plan.stream;
  const videoForm = isDecoded ? 'decoded' : 'packets';
  const mode = copiesVideo ? 'copy' : 'encode';
  const reading = new Reading(job, { video, videoForm, audio: cutAudio, mode, knownCuts, canRetry });
  try {
    await render(job, { ...plan, copiesVideo, seams }, reading);
    return { route, reading };
  } catch (error) {
    if (canRetry && isAboutPackets(error)) {
      await plan.discardOutput();
      return renderOnRoute(job, plan, { name: 'decoded', reason: error.message });
    }
    const damage = (error as { code?: string }).code === 'NOTHING_KEPT' && (await reading.findDamage());
    throw explainFailure(error, job, damage || undefined);
  }
}
