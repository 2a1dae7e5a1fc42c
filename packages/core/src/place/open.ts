import { allEnded, loadDialect, openParts, openSource, probeSource, type Source } from '@hushcut/ffmpeg/internal';
import { withBestFormats } from '../job/best-format.js';
import type { Job, NamedRecording } from '../job/job.js';
import { checkInputLimits } from '../job/limits.js';
import { isJoinedInput } from '../job/several.js';
import { type Recording, selectTracks } from '../job/tracks.js';
import { joinRecordings, probeEach } from '../read/parts/joined-recording.js';

/** Checks that each recording is there. Runs nothing. */
export async function openSources({ recordings, options: { rawAudio } }: Job): Promise<Source[]> {
  const sources: Source[] = [];
  for (const { input } of recordings) {
    sources.push(await (isJoinedInput(input) ? openParts(input.join, rawAudio) : openSource(input, rawAudio)));
  }
  return sources;
}

export async function probeRecording(
  source: Source,
  options: Pick<Job['options'], 'signal' | 'audioTracks' | 'hwaccel' | 'threads'> &
    Pick<NamedRecording, 'onMessage'> &
    Pick<Job, 'bestFormats'>,
  needsSound: boolean,
): Promise<Recording> {
  const { parts } = source;
  const probePart = (part: Source) => probeRecording(part, options, needsSound && part === parts?.[0]);
  if (parts) return joinRecordings(await probeEach(parts, probePart));
  const context = { signal: options.signal, onMessage: options.onMessage, threads: options.threads };
  const [dialect, probed] = await allEnded([loadDialect(context), probeSource(source, context)]);
  const probe = withBestFormats(probed, options.bestFormats?.get(source));
  const tracks = selectTracks(probe, source.name, options.audioTracks, needsSound);
  checkInputLimits(source.name, probe, tracks);
  return { ...context, source, probe, tracks, dialect, hwaccel: options.hwaccel };
}
