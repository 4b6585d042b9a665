import type { OperationOptions } from '@holdfast/system';
import { fromReport, onStopSignals, toHoldfastError } from '@holdfast/system';
import type { Access } from '../config/access.js';
import type { Job } from '../config/config.js';
import { type FromChild, interrupted, type ToChild } from './protocol.js';

/** What an operation has at hand in the child process. */
export interface Context extends OperationOptions {
  access: Access;
  job: Job | undefined;
  signal: AbortSignal;
}

type Handlers = Record<string, (input: never, context: Context) => Promise<unknown>>;
type Answer = Extract<ToChild, { type: 'password' }>;

const send = (message: FromChild): Promise<unknown> => new Promise((sent) => process.send!(message, sent));

/** The child's side of a `BackgroundProcess`. */
export function serveCalls(handlers: Handlers, onClose: () => Promise<void>): void {
  const calls = new Map<number, { stopper: AbortController; done: Promise<unknown> }>();
  const questions = new Map<number, (answer: Answer) => void>();
  let lastQuestion = 0;
  let shared: Pick<Context, 'access' | 'job'>;

  const prompt = (creating: boolean, signal: AbortSignal): Promise<string> =>
    new Promise((resolve, reject) => {
      signal.throwIfAborted();
      signal.addEventListener('abort', () => reject(interrupted()));
      const id = ++lastQuestion;
      questions.set(id, ({ password = '', error }) => (error ? reject(fromReport(error)) : resolve(password)));
      void send({ type: 'prompt', id, creating });
    });
  let canPrompt = false;

  async function carryOut(id: number, name: string, input: unknown, signal: AbortSignal): Promise<void> {
    try {
      const result = await handlers[name]!(input as never, {
        access: { ...shared.access, prompt: canPrompt ? ({ creating }) => prompt(creating, signal) : undefined },
        job: shared.job,
        signal,
        onProgress: (progress) => void send({ type: 'progress', id, progress }),
        onWarning: (warning) => void send({ type: 'warning', id, warning }),
      });
      await send({ type: 'result', id, result });
    } catch (error) {
      await send({ type: 'error', id, error: (signal.aborted ? interrupted() : toHoldfastError(error)).toJSON() });
    }
    calls.delete(id);
  }

  function cancelAll(): void {
    for (const { stopper } of calls.values()) stopper.abort();
  }

  // With the parent killed, this is killed too, so that its run shows as cut off and holds no lock.
  const die = (): void => void process.kill(process.pid, 'SIGKILL');

  async function close(): Promise<void> {
    cancelAll();
    await Promise.all([...calls.values()].map(({ done }) => done));
    await onClose();
    process.off('disconnect', die).disconnect();
  }

  process.on('disconnect', die).on('message', (message: ToChild) => {
    if (message.type === 'setup') {
      const onNotice = (text: string): void => void send({ type: 'notice', message: text });
      shared = { access: { ...message.setup, onNotice }, job: message.setup.job };
      canPrompt = message.setup.canPrompt;
    } else if (message.type === 'call') {
      const stopper = new AbortController();
      const done = Promise.resolve().then(() => carryOut(message.id, message.name, message.input, stopper.signal));
      calls.set(message.id, { stopper, done });
    } else if (message.type === 'cancel') calls.get(message.id)?.stopper.abort();
    else if (message.type === 'password') questions.get(message.id)?.(message);
    else void close();
  });
  if (!process.connected) die();
  // A terminal or a service manager signals every process of the group.
  onStopSignals(['SIGINT', 'SIGTERM'], cancelAll);
  // What a hang-up means is for the parent to say.
  process.on('SIGHUP', () => {});
}
