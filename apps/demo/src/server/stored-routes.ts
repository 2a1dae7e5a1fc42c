import { readTranscript } from '@hushcut/words';
import { type Context, Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { savedEdits } from '../api.js';
import { EDITS, type EditStore, type Kind, TRANSCRIPT } from './edit-store.js';
import { bytesOf, nameOf, readJson, refuse, smallBody } from './http.js';
import { isSameTranscript } from './named.js';
import type { OfRecording } from './source.js';

const tooLong = (): never => refuse(413, 'A transcript may have 32 MiB.\nCheck that it is the right file.');
const tagOf = (revision: string | undefined): string | undefined => revision && `"${revision}"`;

/** A recording's edits and transcript. Each has its revision as its `ETag`, which a write must name in `If-Match`. */
export function storedRoutes(store: EditStore): Hono<OfRecording> {
  async function read<Content>(c: Context<OfRecording>, kind: Kind<Content>): Promise<Content | undefined> {
    const { content, revision } = await store.read(c.var.source.recording.fingerprint, kind);
    c.header('ETag', tagOf(revision));
    c.header('Cache-Control', 'no-store');
    return content;
  }

  async function write<Content>(c: Context<OfRecording>, kind: Kind<Content>, content: Content | null): Promise<void> {
    const stale = `Other ${kind.what} were saved meanwhile.\nRead them, and send their ETag as If-Match.`;
    const { revision } = await store.update(c.var.source.recording.fingerprint, kind, (stored) =>
      stored.content && tagOf(stored.revision) !== c.req.header('if-match') ? refuse(412, stale) : content,
    );
    c.header('ETag', tagOf(revision));
  }

  return new Hono<OfRecording>()
    .get('/edits', async (c) => c.json((await read(c, EDITS)) ?? { keep: [], cut: [] }))
    .put('/edits', smallBody, async (c) => {
      await write(c, EDITS, { name: c.var.source.recording.name, ...savedEdits.parse(await readJson(c)) });
      return c.body(null, 204);
    })
    .get('/transcript', async (c) => {
      const stored = await read(c, TRANSCRIPT);
      const given = c.var.source.transcript;
      const unusedName = given && stored && !isSameTranscript(given, stored) ? given.name : undefined;
      return c.json(stored ? { name: stored.name, transcript: stored.transcript, unusedName } : null);
    })
    .put('/transcript', bodyLimit({ maxSize: 32 * 2 ** 20, onError: tooLong }), async (c) => {
      const named = { name: nameOf(c, 'transcript'), transcript: readTranscript(await bytesOf(c)) };
      await write(c, TRANSCRIPT, named);
      return c.json(named);
    })
    .delete('/transcript', async (c) => {
      await write(c, TRANSCRIPT, null);
      return c.json(null);
    })
    .put('/transcript/given', async (c) => {
      const given = c.var.source.transcript ?? refuse(404, 'No --transcript was given for this recording.');
      await write(c, TRANSCRIPT, { ...given, isFromFlag: true });
      return c.json(given);
    });
}
