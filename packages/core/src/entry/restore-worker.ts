import { serveTasks } from '@holdfast/system';
import { restoreTasks } from '../restore/worker.js';

serveTasks(restoreTasks);
