import { serveTasks } from '@holdfast/system';
import { checkTasks } from '../upkeep/check/worker.js';

serveTasks(checkTasks);
