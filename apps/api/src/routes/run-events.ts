import type { ServerResponse } from 'node:http';
import type { LiveRun, RunQueue } from '@holdfast/jobs';
import { Run } from '../schemas/run.js';

const POLL_MILLISECONDS = 1000;
/** Proxies close a connection that says nothing. */
const POLLS_PER_HEARTBEAT = 15;
const MAX_UNSENT_BYTES = 1024 * 1024;

export const isOver = ({ status }: LiveRun): boolean => status !== 'queued' && status !== 'running';

/** Writes a run's server-sent events until it ends or the client goes. */
export async function streamRun(runs: RunQueue, first: LiveRun, response: ServerResponse): Promise<void> {
  response.writeHead(200, { 'content-type': 'text/event-stream', 'x-accel-buffering': 'no' });
  if (response.destroyed || response.req.method === 'HEAD') return void response.end();
  const send = (event: string, data: unknown): void => {
    if (!response.writableEnded) response.write(`event: ${event}\ndata: ${JSON.stringify(data)}\n\n`);
  };
  let status = '';
  const report = (run: LiveRun): void => {
    if (run.status !== status) send(isOver(run) ? 'end' : 'status', Run.parse(run));
    status = run.status;
    if (isOver(run)) response.end();
  };

  using _listening = runs.listen((event) => {
    if (event.run.id !== first.id) return;
    // A client that reads slowly misses some progress and warnings, and costs no memory. The result lists the warnings.
    const keepingUp = response.writableLength < MAX_UNSENT_BYTES;
    if (event.type === 'started' || event.type === 'ended') report(event.run);
    else if (event.type === 'progress' && keepingUp) send('progress', event.progress);
    else if (event.type === 'warning' && keepingUp) send('warning', event.warning);
  });
  // Only the history tells of a run that another process is carrying out.
  let polls = 0;
  const timer = setInterval(() => {
    const run = runs.get(first.id);
    if (run) report(run);
    if (++polls % POLLS_PER_HEARTBEAT === 0 && !response.writableEnded) response.write(':\n\n');
  }, POLL_MILLISECONDS);
  report(first);
  await new Promise((closed) => response.once('close', closed));
  clearInterval(timer);
}
