// Runs the built program once for each message, with that message's arguments, variables and working folder.
import { once } from 'node:events';
import { readdirSync, readlinkSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import './remembered-scrypt.cjs';

const streams = [process.stdout, process.stderr];

function holdsFiles() {
  return readdirSync('/proc/self/fd').some((fd) => {
    try {
      return /^\/(?!dev\/(null|u?random)$|proc\/)/.test(readlinkSync(`/proc/self/fd/${fd}`));
    } catch {
      // The listing's own descriptor is closed by now.
      return false;
    }
  });
}

process.on('disconnect', () => process.exit());
process.on('message', async ({ program, args, env, cwd, mark }) => {
  for (const name of Object.keys(process.env)) if (!(name in env)) delete process.env[name];
  Object.assign(process.env, env);
  process.chdir(cwd);
  process.argv = [process.execPath, program, ...args];
  process.exitCode = undefined;

  // A command is over when a process of its own would have ended, so one that leaves a timer or a socket still hangs.
  process.channel.unref();
  const idle = once(process, 'beforeExit');
  let returned = false;
  // The query has the entry point evaluated again. All that it imports is loaded already.
  void import(`${pathToFileURL(program)}?${mark}`).then(() => (returned = true));
  await idle;
  // Only the end of the process would close what is still open. 13 is Node's code for an await that never ends.
  if (!returned) process.exit(13);
  if (holdsFiles()) process.exit();

  process.channel.ref();
  process.chdir('/');
  for (const event of ['SIGHUP', 'exit']) process.removeAllListeners(event);
  for (const stream of streams) stream.removeAllListeners('error').write(`${mark}${process.exitCode ?? 0}\n`);
});
