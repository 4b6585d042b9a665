import { serveCalls } from '../background/child.js';
import { OPERATIONS } from '../background/operations.js';

serveCalls(OPERATIONS, async () => {});
