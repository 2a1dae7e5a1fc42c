// @hushcut/frames at work, as a process of its own: `node frames-job.mjs spread|iterate|last FILE`.
import { openVideo } from '@hushcut/frames';

const [job, path] = process.argv.slice(2);
const video = await openVideo(path, { resize: { shorterSide: 224 } });
let bytes = 0;
if (job === 'iterate') {
  for await (const { data } of video) bytes += data.length;
} else {
  const spread = Array.from({ length: 32 }, (_, n) => Math.floor(((n + 0.5) * video.length) / 32));
  bytes = (await video.getBatch(job === 'last' ? [-1] : spread)).data.length;
}
await video.close();
console.log(bytes);
