import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadConfig } from '@holdfast/jobs';
import { tempFolder } from '@holdfast/testkit';

/** A home with an awkward name, whose PATH holds stand-ins for the schedulers' own commands. */
export async function machine(schedule = '30 2 * * *') {
  const home = join(tempFolder(), `it's 100% $HOME & "co"`);
  const bin = tempFolder();
  mkdirSync(home);
  const script = (name, body) => writeFileSync(join(bin, name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
  for (const name of ['systemctl', 'schtasks', 'launchctl']) script(name, `echo "$*" >>${bin}/calls`);
  script('crontab', `if [ "$1" = -l ]; then cat ${bin}/table; else cat >${bin}/table; fi`);
  const path = join(home, 'holdfast.toml');
  const env = { HOME: home, HOLDFAST_HOME: home, PATH: `${bin}:/usr/bin:/bin`, HOLDFAST_PASSWORD: 'hunter2' };
  async function withJobs(...names) {
    writeFileSync(path, names.map((name) => `[jobs.${name}]\nsources = "/x"\nschedule = "${schedule}"\n`).join(''));
    return { config: await loadConfig({ path }), env };
  }
  return { home, bin, path, script, withJobs, access: await withJobs('docs') };
}
