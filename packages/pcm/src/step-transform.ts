import { Transform, type TransformCallback, type TransformOptions } from 'node:stream';

/** A stream around synchronous logic: by default of objects, with short buffers, as one may be a whole raw frame. */
export abstract class StepTransform<Input, Output> extends Transform {
  constructor(options: TransformOptions = { objectMode: true, highWaterMark: 2 }) {
    super(options);
  }

  protected abstract step(item: Input): Iterable<Output>;
  protected finish?(): Iterable<Output>;

  override _transform(item: Input, _encoding: BufferEncoding, done: TransformCallback): void {
    this.#emit(() => this.step(item), done);
  }

  override _flush(done: TransformCallback): void {
    this.#emit(() => this.finish?.() ?? [], done);
  }

  #emit(produce: () => Iterable<Output>, done: TransformCallback): void {
    try {
      for (const output of produce()) this.push(output);
    } catch (error) {
      done(error as Error);
      return;
    }
    done();
  }
}
