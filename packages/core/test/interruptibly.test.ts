import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { execa } from 'execa';
import ts from 'typescript';
import { expect, test } from 'vitest';

const source = readFileSync(new URL('../src/job/interruptibly.ts', import.meta.url), 'utf8');

test.skipIf(process.platform === 'win32').each([
  ['ends a step that never would', 'stop.abort("stopped")', 'stopped'],
  ['that aborts nothing lets the step start again', 'isHeard = true', 'done'],
])('Ctrl-C %s', async (_, onSignal, expected) => {
  const input = `${ts.transpile(source, { target: ts.ScriptTarget.ES2022 })}
    const stop = new AbortController();
    let isHeard = false;
    process.on('SIGINT', () => { ${onSignal} });
    const step = () => { process.stderr.write('at work'); while (!isHeard); return 'done'; };
    console.log(await interruptibly(step, stop.signal).catch(String));`;
  const child = execa(process.execPath, ['--input-type=module'], { input, timeout: 20_000, killSignal: 'SIGKILL' });
  await once(child.stderr, 'data');
  child.kill('SIGINT');
  expect((await child).stdout).toBe(expected);
});
