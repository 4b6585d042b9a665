export { FakeClock } from './fake-clock.js';
export { removeFolder, tempFolder } from './temp-folder.js';
