import { serveTasks } from '@holdfast/system';
import { backupTasks } from '../backup/scan/worker.js';

serveTasks(backupTasks);
