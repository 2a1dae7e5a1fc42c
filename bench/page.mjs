// How long the page takes to open an hour with 10,000 words, and to answer each control. Build the command first.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { launchChromium } from '../scripts/checks/chromium.mjs';
import { ffmpeg } from './ffmpeg.mjs';
import { makeLecture, saveTranscript, serve } from './lecture.mjs';

const WORD_COUNT = 10_000;
const RUNS = 7;

/** The lecture over and over. Some of its words are halved, as it has too few. */
async function makeHour(folder) {
  const lecture = await makeLecture(folder);
  const count = Math.ceil(3600 / lecture.seconds);
  const path = join(folder, 'hour.mp4');
  await ffmpeg(['-v', 'error', '-stream_loop', count - 1, '-i', lecture.path, '-c', 'copy', path]);
  const halvedCount = Math.ceil(WORD_COUNT / count) - lecture.words.length;
  const long = lecture.words.filter(({ word }) => !/^ u[hm],/.test(word)).slice(0, halvedCount);
  const halve = ({ word, start, end }) => [
    { word, start, end: (start + end) / 2 },
    { word, start: (start + end) / 2, end },
  ];
  const once = lecture.words.flatMap((word) => (long.includes(word) ? halve(word) : word));
  const shifted = (by) => once.map(({ word, start, end }) => ({ word, start: start + by, end: end + by }));
  const words = Array.from({ length: count }, (_, turn) => shifted(turn * lecture.seconds)).flat();
  return { args: [path, '--transcript', await saveTranscript(join(folder, 'hour.json'), words)], count: words.length };
}

async function open(browser, folder, args) {
  const page = await browser.newPage({ viewport: { width: 1920, height: 1080 } });
  const started = performance.now();
  const server = await serve(folder, args);
  const served = performance.now();
  await page.goto(server.address);
  await page.waitForFunction(() => document.querySelector('[aria-busy=false]'), null, {
    timeout: 600_000,
    polling: 20,
  });
  return { page, server, startSeconds: (served - started) / 1000, seconds: (performance.now() - served) / 1000 };
}

/** From the last input event to the end of the frame that shows its effect. */
async function time(page, act) {
  await page.evaluate(() => {
    window.worst = 0;
    const note = ({ timeStamp }) =>
      requestAnimationFrame(() =>
        setTimeout(() => {
          window.worst = Math.max(window.worst, performance.now() - timeStamp);
        }),
      );
    for (const type of ['keydown', 'input', 'click', 'wheel']) document[`on${type}`] = note;
  });
  await act();
  await page.waitForTimeout(400);
  return page.evaluate(() => window.worst);
}

function controlsOf(page) {
  const press = (key) => () => page.keyboard.press(key);
  const click = (name) => () => page.locator(`button:text-is("${name}")`).click();
  const word = (run) => page.locator(`[data-word="${5000 + 3 * run}"]`);
  return {
    'strike out the fillers': [click('Strike out fillers'), (run) => run > 0 && page.keyboard.press('Control+z')],
    'a slider': [
      (run) =>
        page
          .locator('[type=range]')
          .first()
          .fill(`${1 + run / 10}`),
    ],
    'click a word': [(run) => word(run).click()],
    'strike out a word': [press('Delete'), (run) => word(run).click()],
    undo: [press('Control+z')],
    search: [(run) => page.locator('[type=search]').fill(['t', 'the', 'a'][run % 3])],
    'next cut': [press('n'), () => page.locator('.overview').focus()],
    'keep a cut': [press('k')],
    zoom: [press('+')],
    scroll: [() => page.mouse.wheel(0, 300), () => page.locator('.overview').hover()],
    'sort the cuts': [
      (run) => page.locator('[aria-label=Review] select').selectOption(run % 2 ? '0' : '-1'),
      click('List of cuts'),
    ],
  };
}

const folder = await mkdtemp(join(tmpdir(), 'hushcut-bench-'));
const browser = await launchChromium();
let opened;
try {
  const { args, count } = await makeHour(folder);
  opened = await open(browser, folder, args);
  const firstSeconds = opened.seconds;
  await Promise.all([opened.page.close(), opened.server.stop()]);
  opened = await open(browser, folder, args);
  const { page, seconds, startSeconds } = opened;
  console.log(`${count} words; ${await page.locator('.summary').textContent()}`);
  console.log(`The command starts in ${startSeconds.toFixed(2)} s.`);
  console.log(`The cuts show after ${firstSeconds.toFixed(1)} s, and the next time after ${seconds.toFixed(2)} s.`);
  await page.locator('.thumbnails img').nth(20).waitFor();
  console.log('| Control | Median ms | Worst ms |');
  for (const [name, [act, prepare]] of Object.entries(controlsOf(page))) {
    const times = [];
    for (let run = 0; run < RUNS; run++) {
      await prepare?.(run);
      await page.waitForTimeout(300);
      times.push(await time(page, () => act(run)));
    }
    times.sort((a, b) => a - b);
    console.log(`| ${name} | ${times[RUNS >> 1].toFixed(0)} | ${times.at(-1).toFixed(0)} |`);
  }
} finally {
  await Promise.all([browser.close(), opened?.server.stop()]);
  await rm(folder, { recursive: true });
}
