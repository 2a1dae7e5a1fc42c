// Puts a Transform of your own in the pipeline: this one halves the volume in the same pass that cuts.
// node examples/own-transform.mjs examples/talk.mp4 short.mp4
import { Transform } from 'node:stream';
import { removeSilence } from '@hushcut/core';

const FLOAT_PCM = 'PFD\x20'; // NUT's tag for f32le, which AAC, MP3 and Opus decode to

class Gain extends Transform {
  #factor;
  #streams = [];

  constructor(factor) {
    super({ objectMode: true });
    this.#factor = factor;
  }

  _transform(item, _encoding, done) {
    if (item.kind === 'header') this.#streams = item.streams;
    const stream = this.#streams[item.streamIndex];
    if (stream?.type !== 'audio') return done(null, item);
    if (stream.fourcc !== FLOAT_PCM) return done(new Error('This example handles only 32-bit float sound.'));

    const data = Buffer.alloc(item.data.length);
    for (let at = 0; at < data.length; at += 4) data.writeFloatLE(item.data.readFloatLE(at) * this.#factor, at);
    done(null, { ...item, data });
  }
}

const [input, output] = process.argv.slice(2);
// A function, because a pass that is retried needs a new stream.
await removeSilence({ input, output, transform: () => new Gain(0.5) });
