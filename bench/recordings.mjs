/** What the generated recordings start from. Whole groups, so that it loops. */
export const CLIP = {
  seed: 1,
  seconds: 20,
  size: '1920x1080',
  frameRate: 30,
  groupFrames: 60,
  videoOptions: ['-c:v', 'libx264', '-preset', 'veryfast', '-pix_fmt', 'yuv420p'],
  soundSeconds: [3, 14],
  pauseSeconds: [0.8, 5],
};

/** The recording that most workloads use. */
export const TALK = { ...CLIP, name: 'talk', loops: CLIP, seconds: 120 };

const HARD_CLIP = { ...CLIP, seconds: 25, groupFrames: 250 };
export const HARD = {
  ...HARD_CLIP,
  name: 'hard',
  loops: HARD_CLIP,
  seconds: 50,
  soundSeconds: [1.5, 2.5],
  pauseSeconds: [0.8, 1.2],
};

export const SMALL = { ...CLIP, size: '640x360' };
export const HOUR = { ...SMALL, loops: SMALL, seconds: 3600 };

export const X265 = ['-c:v', 'libx265', '-preset', 'veryfast', '-x265-params', 'log-level=error'];

const SPEECH = { usesMedia: true, seed: 1, soundSeconds: [2, 8], pauseSeconds: [0.6, 2.2] };
const aac = (bitRate, channels) => ['-c:a', 'aac', '-aac_coder', 'fast', '-b:a', bitRate, '-ac', channels];

/** Long enough that starting the processes counts for little. */
export const threeMinutesOf = (clip) => ({ ...clip, loops: clip, seconds: 180 });

export const SCREEN = threeMinutesOf({
  ...SPEECH,
  name: 'screen',
  seconds: 60,
  picture: 'slides',
  size: '1920x1080',
  frameRate: 30,
  groupFrames: 250,
  videoOptions: [...CLIP.videoOptions, '-crf', 23],
});

export const MEETING_CLIP = {
  ...SPEECH,
  name: 'meeting',
  seconds: 60,
  picture: 'camera',
  size: '1280x720',
  frameRate: 25,
  groupFrames: 250,
  videoOptions: [...CLIP.videoOptions, '-b:v', '600k', '-bf', 0],
  audioOptions: aac('64k', 2),
};

export const MEETING = threeMinutesOf(MEETING_CLIP);

export const PHONE_CLIP = {
  ...SPEECH,
  seconds: 5,
  picture: 'camera',
  size: '1920x1080',
  frameRate: 30,
  groupFrames: 30,
  videoOptions: [...X265, '-b:v', '8M', '-pix_fmt', 'yuv420p'],
};
export const PHONE = { ...PHONE_CLIP, name: 'phone', loops: PHONE_CLIP, seconds: 180, extension: 'mov', tag: 'hvc1' };

/** An Android phone's H.264: a keyframe each second, and no B-frames. */
export const ANDROID = threeMinutesOf({
  ...PHONE_CLIP,
  name: 'android',
  videoOptions: [...CLIP.videoOptions, '-b:v', '16M', '-bf', 0, '-refs', 1],
});

export const PODCAST = {
  ...SPEECH,
  name: 'podcast',
  seconds: 900,
  extension: 'mp3',
  audioOptions: ['-c:a', 'libmp3lame', '-b:a', '128k'],
};

export const VOICE_MEMO = {
  ...SPEECH,
  name: 'voice-memo',
  seconds: 900,
  extension: 'm4a',
  audioOptions: aac('64k', 1),
};
