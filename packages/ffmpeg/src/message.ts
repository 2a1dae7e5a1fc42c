/** Something to tell the user while a job runs. */
export interface Message {
  /** `warning`: the result may not be what they expect. `info`: what was chosen and why. `debug`: ffmpeg's own words. */
  readonly level: 'warning' | 'info' | 'debug';
  readonly text: string;
  /** Marks a warning that a program may want to act on. `UNHEARD_SOUND`: cuts took sound from a track not listened to. */
  readonly code?: 'UNHEARD_SOUND';
}

/** What every step of a job is handed. */
export interface JobContext {
  readonly signal?: AbortSignal;
  /** The user's cap on cores. Go by `coresFor`. */
  readonly threads?: number;
  readonly onMessage?: (message: Message) => void;
}
