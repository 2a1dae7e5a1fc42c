import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { assertPausesRemoved } from './media.mjs';

/** Starts examples/http-server.mjs, and sends it a recording, something else, and half a recording. */
export async function checkHttpServer({ name, input, output, folder, run }) {
  await run('ffmpeg', ['-v', 'error', '-y', '-i', input, '-c', 'copy', join(folder, 'upload.mkv')]);
  const upload = await readFile(join(folder, 'upload.mkv'));
  const server = spawn(process.execPath, [name, '0'], { cwd: folder, stdio: ['ignore', 'pipe', 'ignore'] });
  const exited = once(server, 'exit');
  try {
    const { value: url } = await createInterface(server.stdout)[Symbol.asyncIterator]().next();
    assert.match(url, /^http:\/\/127\.0\.0\.1:\d+\/$/);
    const post = (body) => fetch(url, { method: 'POST', body, signal: AbortSignal.timeout(60_000) });

    await writeFile(output, Buffer.from(await (await post(upload)).arrayBuffer()));
    await assertPausesRemoved(input, output);

    const refused = await post('not a recording');
    assert.equal(refused.status, 422);
    assert.match(await refused.text(), /^NOT_MEDIA/);

    const broken = await post(upload.subarray(0, upload.length / 2));
    assert.equal(broken.status, 200);
    await assert.rejects(broken.arrayBuffer(), /terminated/);
  } finally {
    server.kill();
    await exited;
  }
}
