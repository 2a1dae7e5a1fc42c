import type { JSX } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { isMix, type Marking, type Transcription } from '../../api.js';
import { post, request, requestJson } from '../client.js';
import { ActionButton } from '../fields.js';
import { useProject } from '../state/project.js';
import { findMarked, striking, wordsIn } from '../state/transcript.js';
import { sleep, useTask } from '../tasks.js';

const POLL_MILLISECONDS = 500;
const HINT =
  'To cut by the words, have them written down on this computer, which downloads a model the first time. Or drop in a transcript: JSON, SRT or WebVTT.';

export const ALL_MARKS: Marking = { fillers: true, retakes: true };

function describe({ percent = 0, download }: Transcription): [text: string, percent: number] {
  if (!download) return [`Transcribing: ${Math.floor(percent)}%`, percent];
  const [received = 0, total = 0] = [download.receivedBytes, download.totalBytes].map((bytes) =>
    Math.round(bytes / 1e6),
  );
  return [`Downloading the model ${download.model}: ${received} of ${total} MB`, (100 * received) / (total || 1)];
}

/** Starts or follows the recording's transcription. The server holds its end until a page has acted on that. */
export function Transcribing({ onShow }: { onShow(): void }): JSX.Element | null {
  const { recording, transcript, corrected, words, listened, history, plan } = useProject();
  const path = `recordings/${recording.id}/transcription`;
  const [job, setJob] = useState<Transcription | null>();
  const fail = ({ message }: Error): void => transcript.fail(message);
  const forget = (): unknown =>
    request(path, { method: 'DELETE' })
      .catch(fail)
      .then(() => setJob(null));
  const start = (): unknown =>
    post(path, { audioTracks: isMix(recording) ? undefined : listened }).then(() => setJob({ text: '' }), fail);

  async function follow(signal: AbortSignal): Promise<void> {
    if (job) await sleep(POLL_MILLISECONDS, signal);
    const next: Transcription | null = await requestJson<Transcription | null>(path).catch(({ message }: Error) =>
      job ? { text: '', error: message } : null,
    );
    if (next ? next.isDone || next.error : job) await transcript.refresh();
    if (signal.aborted) return;
    if (next?.error) transcript.fail(next.error);
    if (next?.error) forget();
    else setJob(next);
  }
  useTask((signal) => job === null || job?.isDone || follow(signal), [job]);
  useLayoutEffect(() => void (job && onShow()), [Boolean(job)]);

  const isToStrike = job?.isDone && plan && history.status.isRead;
  useLayoutEffect(() => {
    if (!isToStrike) return;
    // Flags say for themselves what to strike.
    const found = corrected && !recording.start?.marking ? findMarked(corrected, ALL_MARKS) : [];
    history.apply(striking(history.edits, wordsIn(words, found)));
    forget();
  }, [isToStrike]);

  if (job?.isDone || (!job && transcript.named)) return null;
  const [text, percent] = job ? describe(job) : [HINT];
  return (
    <>
      <p class="transcribing hint">{text}</p>
      <div class="row">
        <ActionButton label={job ? 'Stop' : 'Transcribe'} act={job ? forget : start} />
        {job && <progress class="flex-1" aria-label="Transcribing" max={100} value={percent} />}
      </div>
      {job && (
        // Reversed, so that the latest words are the ones in view.
        <p class="heard flex min-h-0 flex-col-reverse overflow-hidden">{job.text}</p>
      )}
    </>
  );
}
