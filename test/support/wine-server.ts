import { readdirSync, readFileSync } from 'node:fs';
import { execa } from 'execa';

/**
 * Wine 8's server now and then uses freed memory and dies, more often on a busy machine. Its programs then hang for
 * good. That says nothing about them, so a test that fails with this message may be run again.
 */
export const SERVER_CRASHED = "Wine's server crashed";

/** A process may end while it is being looked at. */
function unlessGone(action) {
  try {
    return action();
  } catch (error) {
    if (!/^(ENOENT|ESRCH|EACCES)$/.test(error.code)) throw error;
  }
}

/** Each thread is asked, as a stranded program has lost its first one. */
function hasVariable(pid, variable) {
  const environmentOf = (thread) => unlessGone(() => readFileSync(`/proc/${pid}/task/${thread}/environ`, 'utf8'));
  const threads = unlessGone(() => readdirSync(`/proc/${pid}/task`));
  return threads?.some((thread) => environmentOf(thread)?.split('\0').includes(variable));
}

/** A Wine of its own in the folder `prefix`, for the Windows program `node`. Call `setUp` first, and `stop` afterwards. */
export function wineIn({ prefix, home, node }) {
  const env = {
    WINEPREFIX: prefix,
    WINEDEBUG: '-all',
    // Keeps Wine from asking for Mono and Gecko, from writing menu entries in the user's home, and from having a desktop.
    // ffmpeg would start that, which would inherit its pipes and hold them for as long as Node waits for them to close.
    WINEDLLOVERRIDES: 'mscoree,mshtml,winemenubuilder.exe,explorer.exe=d',
    // Wine reads file names in the locale's encoding.
    LC_ALL: 'C.UTF-8',
    PATH: process.env.PATH,
    HOME: home,
  };
  const wine = execa({ env, extendEnv: false, stdio: 'ignore' });
  const isUp = async () => (await wine('wineserver', ['--kill=0'], { reject: false })).exitCode === 0;
  /** Resolves when the server has ended, and every program of its Wine has been killed. */
  let ended;

  /** Wine's programs detach, so only their environment shows that they were started here. */
  function killStranded() {
    const pids = readdirSync('/proc').filter((pid) => /^\d+$/.test(pid) && hasVariable(pid, `WINEPREFIX=${prefix}`));
    for (const pid of pids) unlessGone(() => process.kill(Number(pid), 'SIGKILL'));
  }

  async function runOnServer(args, options) {
    const result = await wine('wine', args, { timeout: 150_000, reject: false, ...options });
    if (await isUp()) return result;
    await ended;
    throw new Error(SERVER_CRASHED);
  }

  async function start() {
    await ended;
    await wine('wineserver', ['--persistent=60']);
    ended = wine('wineserver', ['--wait']).then(killStranded);
  }

  /** Ends the server of this Wine alone, and with it every program that runs there. */
  async function stop() {
    await wine('wineserver', ['--kill'], { reject: false });
    await ended;
  }

  return {
    async setUp() {
      await start();
      const result = await runOnServer(['winecfg', '-v', 'win10']);
      if (result.failed) throw result;
      // This saves the new registry, which a crash would lose.
      await stop();
    },
    /** Runs Node, and resolves to execa's result. Rejects with `SERVER_CRASHED` if the server dies. */
    async runNode(args, options) {
      if (!(await isUp())) await start();
      return runOnServer([node, ...args], options);
    },
    stop,
  };
}
