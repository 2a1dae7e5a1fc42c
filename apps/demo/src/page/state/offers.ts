import type { Word } from '@hushcut/words';
import { useLayoutEffect, useState } from 'preact/hooks';
import { type Edits, type Recording, struckKey } from '../../api.js';
import { isSameEdits, NO_EDITS } from './edits.js';
import { editsOfFlags, overruled, withFlags } from './flags.js';
import { fulfils } from './merge.js';
import { readStored, useStored } from './stored.js';
import { spanOf, type TranscriptState, toStruck } from './transcript.js';
import type { EditHistory } from './undo.js';

/** Something that would replace what is saved, and so waits for the user. */
export interface Offer {
  text: string;
  /** Of the button that accepts it. */
  label: string;
  accept(): void;
  decline(): void;
}

interface Known {
  recording: Recording;
  durationSeconds: number;
  history: EditHistory;
  transcript: TranscriptState;
  /** Those that are cut are marked. */
  words: readonly Word[];
  isReady: boolean;
}

/** Applies the command line's edits once the saved ones are known. Gives them back if the saved ones stood in the way. */
function useFlags({ recording, durationSeconds, history, transcript, words, isReady }: Known): Edits | undefined {
  const [refused, setRefused] = useState<Edits>();
  const isKnown = isReady && history.status.isRead;
  useLayoutEffect(() => {
    const { start, fingerprint } = recording;
    if (!isKnown || !start) return;
    const said = new Set(start.struck?.length ? words.map((word) => struckKey(toStruck(word))) : []);
    const struck = start.struck?.filter((word) => said.has(struckKey(word)));
    const wanted = editsOfFlags({ ...start, struck }, durationSeconds);
    if (isSameEdits(wanted, NO_EDITS)) return setRefused(undefined);
    // Earlier releases noted only that there had been flags, and only in the browser.
    const wereApplied = readStored('localStorage', `flags:${fingerprint}`) && !isSameEdits(history.edits, NO_EDITS);
    const saved = { ...history.edits, flagged: history.flagged ?? (wereApplied ? wanted : undefined) };
    const next = withFlags(saved, wanted, words.filter(({ isCut }) => isCut).map(spanOf));
    history.apply(next, next.flagged);
    setRefused(fulfils(next, wanted) ? undefined : wanted);
  }, [isKnown, transcript.named]);
  return refused;
}

/** What the command line and other arrangements of the files bring, which the saved edits and transcript do not have. */
export function useOffers(known: Known): Offer[] {
  const { recording, history, transcript, isReady } = known;
  const refused = useFlags(known);
  const [{ answered }, store] = useStored('sessionStorage', `offers:${recording.id}`, { answered: [] as string[] });
  const answer = (text: string): void => store({ answered: [...answered, text] });
  const offers: Offer[] = [];

  function offer(text: string, label: string, accept: () => void): void {
    if (isReady && !answered.includes(text)) offers.push({ text, label, accept, decline: () => answer(text) });
  }

  function offerEdits(text: string, label: string, wanted: Edits): void {
    if (fulfils(history.edits, wanted)) return;
    offer(text, label, () => {
      history.apply(overruled(history.edits, wanted));
      answer(text);
    });
  }

  const { name, unusedName } = transcript.named ?? {};
  if (unusedName) {
    const text = `The saved transcript, ${name}, is in use. The one that --transcript gave is different.`;
    offer(text, `Replace it with ${unusedName}`, transcript.openGiven);
  }
  if (refused) offerEdits('Where your saved edits differ from the flags, they stay.', 'Follow the flags', refused);
  for (const { label, edits } of recording.otherEdits ?? []) {
    const text = `Edits were saved for these files as “${label}”. They are left out, as other speech may lie at their times now.`;
    offerEdits(text, 'Use them at the same times', edits);
  }
  return offers;
}
