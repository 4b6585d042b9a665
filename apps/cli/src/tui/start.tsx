import { Exit } from '../exit-codes.js';
import type { Session } from '../session.js';
import { mountApp } from './app.js';
import { home } from './home/overview.js';
import { isFirstRun, Welcome } from './setup/welcome.js';
import { Workspace } from './state/workspace.js';
import { Display } from './terminal/display.js';
import { readKeys } from './terminal/read-keys.js';

function listening(emitter: NodeJS.EventEmitter, event: string, listener: (value: unknown) => void): Disposable {
  emitter.on(event, listener);
  return { [Symbol.dispose]: () => void emitter.off(event, listener) };
}

/** Holds the terminal until the interface ends, and hands it back however that happens. */
async function show(workspace: Workspace, { signal, flags }: Session): Promise<number> {
  const { stdin, stdout } = process;
  const display = new Display(stdout);
  const take = (): void => {
    stdin.setRawMode(true);
    display.enter();
  };
  const handBack = (): void => {
    display.leave();
    stdin.setRawMode(false);
  };
  let end!: (code: number) => void;
  let crash!: (error: unknown) => void;
  const ended = new Promise<number>((resolve, reject) => {
    end = resolve;
    crash = reject;
  });
  signal.addEventListener('abort', () => end(Exit.interrupted));
  // A terminal that has hung up refuses every call, the ones that restore it included.
  stdin.on('error', () => end(Exit.interrupted));
  using _hangUp = listening(process, 'SIGHUP', () => end(Exit.interrupted));
  using _crash = listening(process, 'uncaughtException', crash);
  using _exit = listening(process, 'exit', handBack);
  using _terminal = { [Symbol.dispose]: handBack };
  take();
  using app = mountApp({
    display,
    workspace,
    root: isFirstRun(workspace.access) ? <Welcome home={home} /> : home(flags.name),
    colour: !process.env.NO_COLOR,
    onQuit: () => end(Exit.done),
    onCrash: crash,
  });
  using _resize = listening(stdout, 'resize', app.redraw);
  using _keys = readKeys(stdin, (key) => {
    if (key === 'ctrl+c') end(Exit.interrupted);
    else if (key === 'ctrl+l') app.redraw();
    else if (key === 'ctrl+z' && process.platform !== 'win32') {
      handBack();
      // This returns when the shell resumes the process.
      process.kill(process.pid, 'SIGTSTP');
      take();
      app.redraw();
    } else app.press(key);
  });
  return await ended;
}

export async function interfaceAction(session: Session): Promise<number> {
  const workspace = new Workspace({ ...(await session.access()), prompt: undefined, signal: undefined });
  try {
    return await show(workspace, session);
  } finally {
    if (workspace.tasks.running.length > 0) session.out.notice('Stopping the work under way…');
    await workspace.close();
  }
}
