import { readFile } from 'node:fs/promises';
import { readLabel, THUMBNAIL } from './picture.js';

/** Runs in the page. Plays the file to its end, then seeks to each time and draws what is shown. */
async function playAndSeek({ base64, seekSeconds, thumbnail }) {
  const video = document.body.appendChild(document.createElement('video'));
  const failed = new Promise((_, reject) => video.addEventListener('error', () => reject(Error(video.error.message))));
  const event = (name) => Promise.race([failed, new Promise((done) => video.addEventListener(name, done))]);
  video.muted = true;
  video.src = URL.createObjectURL(new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))]));
  await Promise.all([event('ended'), video.play()]);
  const { totalVideoFrames } = video.getVideoPlaybackQuality();

  const canvas = new OffscreenCanvas(thumbnail.width, thumbnail.height).getContext('2d');
  const thumbnails = [];
  for (const seconds of seekSeconds) {
    const shown = new Promise((done) => video.requestVideoFrameCallback(done));
    video.currentTime = seconds;
    await Promise.all([event('seeked'), shown]);
    canvas.drawImage(video, 0, 0, thumbnail.width, thumbnail.height);
    const { data } = canvas.getImageData(0, 0, thumbnail.width, thumbnail.height);
    thumbnails.push([...data].filter((_, index) => index % 4 === 1));
  }
  return { duration: video.duration, totalVideoFrames, thumbnails };
}

/** Plays a file in a new page, and then seeks in it. `numbers` are those of the frames shown after the seeks. */
export async function playInChromium(browser, file, seekSeconds) {
  const page = await browser.newPage();
  const base64 = await readFile(file, 'base64');
  const { thumbnails, ...played } = await page.evaluate(playAndSeek, { base64, seekSeconds, thumbnail: THUMBNAIL });
  await page.close();
  return { ...played, numbers: thumbnails.map((pixels) => readLabel(pixels).number) };
}
