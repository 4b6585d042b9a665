import { statSync } from 'node:fs';

// While the last thing that Node examined is a pipe or a socket, as an earlier test file may leave it, imports follow no
// links. pnpm installs by links, so React would be loaded twice.
statSync('/');
