// Importing this gives each test of the file a new server and a new page, in Chromium or the HUSHCUT_BROWSER.
import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import axe from 'axe-core';
import { firefox } from 'playwright-core';
import { afterAll, afterEach, beforeAll, beforeEach, expect } from 'vitest';
import { startServer } from '../../apps/demo/src/server/server.js';
import { launchChromium } from '../../scripts/checks/chromium.mjs';
import { scratchFolder } from './ffmpeg.js';
import { inspect } from './inspect.js';
import { once } from './once.js';
import { makeRecording } from './recording.js';

const PAGE_FOLDER = fileURLToPath(new URL('../../packages/cli/dist/page', import.meta.url));
export const THUMBNAILS = '**/thumbnail?*';
export const file = scratchFolder();
export const NAME = "<img src=x> it's.mp4";
// With margins of 0.1 s at 30 fps, frames 0-29 and 60-89 of every 90 are sound or margin, and 30-59 are a pause.
export const SOUND = [
  [0, 0.885],
  [2.115, 3.885],
  [5.115, 6.885],
  [8.115, 9],
];
export const range = (first, end) => Array.from({ length: end - first }, (_, index) => first + index);
export let server;
export let page;
let faults;
const origins = new Set();
const launched = [];

/** Debian's Firefox, over WebDriver BiDi. playwright-core is pinned, as 1.65 sends a command that Firefox 153 lacks. */
const launchFirefox = () =>
  firefox.launch({
    channel: 'moz-firefox',
    executablePath: process.env.HUSHCUT_FIREFOX ?? '/usr/bin/firefox-esr',
    downloadsPath: file('downloads'),
    // A mock sound card: with none, it plays no Web Audio, and no file that has only sound.
    firefoxUserPrefs: { 'media.autoplay.default': 0, 'media.cubeb.force_mock_context': true },
  });
const lazily = (launch) => once(() => launch().then((browser) => launched.push(browser) && browser));
const BROWSERS = { chromium: lazily(launchChromium), firefox: lazily(launchFirefox) };
export const BROWSER = process.env.HUSHCUT_BROWSER ?? 'chromium';

export const button = (name) => page.getByRole('button', { name, exact: true });
export const pause = (index) => page.getByRole('button', { name: /^(Kept pause|Pause) from/ }).nth(index);
export const text = (locator) => expect.poll(() => locator.textContent(), { timeout: 20_000 });
export const summary = () => text(page.locator('.summary'));
export const upload = (path, name = NAME) =>
  page.getByLabel('Recording').setInputFiles({ name, mimeType: '', buffer: readFileSync(path) });

export const source = (name) =>
  expect.poll(() => page.getByLabel('Source').evaluate((video, key) => video[key], name), { timeout: 20_000 });
export const selected = () => text(page.locator('.selection'));
export const saving = () => text(page.locator('.saving'));
export const saved = () => saving().toBe('All edits are saved.');
export const word = (index) => page.locator(`[data-word="${index}"]`);
export const struck = () => expect.poll(() => page.getByRole('deletion').allTextContents());

export const stored = async () => (await fetch(`${server.address.replace('#', '/api/recordings/')}/edits`)).json();

export async function press(...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

/** A place in the waveform of talk.mp4, when all of it is in view. */
export async function pointAt(seconds) {
  const { x, y, width } = await page.locator('.track').boundingBox();
  return [x + (width * seconds) / 9, y + 80];
}

export async function keep(index) {
  await pause(index).click();
  await button('Keep it').click();
}

/** One that shares no storage with the others. */
export async function newBrowser(name = BROWSER) {
  return (await BROWSERS[name]()).newContext({ viewport: { width: 1366, height: 768 } });
}

/** Goes on in Firefox, at the first page. */
export async function inFirefox() {
  await newTab(await newBrowser('firefox'));
  await page.goto(server.url);
}

/** Opens every folded group as it appears, so that a test reaches any control. `newTab` does this unless told not to. */
export const unfoldAll = () =>
  page.addInitScript(() => {
    const unfold = () => {
      for (const group of document.querySelectorAll('.more:not([open])')) group.open = true;
    };
    new MutationObserver(unfold).observe(document, { childList: true, subtree: true });
  });

export function turnTo(tab) {
  page = tab;
}

/** Opens a tab and turns to it. Gives the one that was left. */
export async function newTab(context = page.context(), { isFolded = false } = {}) {
  const left = page;
  page = await context.newPage();
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('console', (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()));
  page.on('request', (request) => !origins.has(new URL(request.url()).origin) && faults.push(request.url()));
  // Each costs two ffmpegs, and few tests look at them.
  await page.route(THUMBNAILS, (route) => route.abort());
  page.setDefaultTimeout(30_000);
  if (!isFolded) await unfoldAll();
  return left;
}

/** Stops the server and starts another, as a user would, with these options. */
export async function restart(options = {}) {
  await server?.close();
  server = await startServer({
    port: 0,
    pageFolder: PAGE_FOLDER,
    editsFolder: file('edits'),
    cacheFolder: file('cache'),
    ...options,
  });
  origins.add(server.url);
}

/** Opens files as `hushcut ui` does, at a level that the fixtures' pauses are under. */
export async function openNamed(named, { start, ...options } = {}) {
  await restart({ file: named, start: { thresholdDb: -35, ...start }, ...options });
  await page.goto(server.address);
  await page.locator('[aria-busy=false]').waitFor();
}

export async function openTalk() {
  await upload(file('talk.mp4'));
  await chooseLevel();
  await summary().toBe('9.0 s → 6.0 s, 3 cuts');
}

export async function chooseLevel() {
  await page.getByLabel('Threshold').fill('-35');
  await page.locator('[aria-busy=false]').waitFor();
}

/** Firefox tells of no download that a script starts, so this watches its folder. */
async function downloadInFirefox(control) {
  mkdirSync(file('downloads'), { recursive: true });
  await control.click();
  const isWhole = (name) => !name.endsWith('.part') && statSync(file(`downloads/${name}`)).size > 0;
  await expect.poll(() => readdirSync(file('downloads')).map(isWhole), { timeout: 30_000 }).toEqual([true]);
  const [name] = readdirSync(file('downloads'));
  const path = file(randomUUID());
  renameSync(file(`downloads/${name}`), path);
  return { name, path };
}

export async function download(control) {
  if (page.context().browser().browserType() === firefox) return downloadInFirefox(control);
  const [saved] = await Promise.all([page.waitForEvent('download'), control.click()]);
  return { name: saved.suggestedFilename(), path: await saved.path() };
}

/** What axe finds wrong with the page as it is now. */
export async function accessibilityFaults() {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ['violations'] }));
  return violations.map(({ id, nodes }) => `${id}: ${nodes.map(({ target }) => target).join(', ')}`);
}

export async function renderedFrames() {
  await button('Render').click();
  const { path } = await download(page.getByRole('link', { name: /^Download/ }));
  return (await inspect(path)).video[0].numbers;
}

beforeAll(() => makeRecording(file('talk.mp4'), { seconds: 9, sound: SOUND, floorDb: -45 }));

afterAll(() => Promise.all([...launched.map((browser) => browser.close()), server?.close()]));

beforeEach(async () => {
  faults = [];
  rmSync(file('edits'), { recursive: true, force: true });
  await restart();
  await newTab(await newBrowser());
  await page.goto(server.url);
});

afterEach(async () => {
  await Promise.all(launched.flatMap((browser) => browser.contexts().map((context) => context.close())));
  expect(faults).toEqual([]);
});
