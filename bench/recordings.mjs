/** The recording that most workloads use, or start from. */
export const TALK = {
  seed: 1,
  seconds: 120,
  size: '1920x1080',
  frameRate: 30,
  groupFrames: 60,
  videoOptions: ['-c:v', 'libx264', '-preset', 'veryfast', '-pix_fmt', 'yuv420p'],
  soundSeconds: [3, 14],
  pauseSeconds: [0.8, 5],
};

export const SMALL = { ...TALK, size: '640x360', seconds: 20 };
export const HOUR = { ...SMALL, loops: SMALL, seconds: 3600 };
