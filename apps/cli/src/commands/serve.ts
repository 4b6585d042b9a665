import type { Command } from 'commander';
import { define } from './define.js';
import { each } from './parse.js';

export function defineServe(program: Command): void {
  const command = program
    .command('serve')
    .helpGroup('Jobs and schedules:')
    .description('offer the HTTP API, and run jobs at their times')
    .option('--listen <address>', 'the address and port', '127.0.0.1:8420')
    .option('--open', 'print a link that signs in to the web page once, and open it')
    .option('--public-url <url>', 'an address by which browsers reach it, such as a proxy (repeatable)', each)
    .option('--token-file <file>', 'the bearer token (or set HOLDFAST_TOKEN); generated if the file is new')
    .option('--read-token-file <file>', 'a token that may only look and download (or set HOLDFAST_READ_TOKEN)')
    .option('--restore-root <folder>', 'allow restores, beneath this folder only')
    .option('--tls-cert <file>', 'serve HTTPS with this PEM certificate')
    .option('--tls-key <file>', "the certificate's key")
    .option('--allow-plain-http', 'listen beyond loopback without TLS')
    .option('--no-scheduler', 'run jobs only when asked');
  const examples = [
    'serve --open --restore-root /srv/restores',
    'serve --listen 0.0.0.0:8420 --tls-cert cert.pem --tls-key key.pem',
  ];
  define(command, examples, async () => (await import('../actions/serve.js')).serveAction);
}
