import { serveTasks } from '@holdfast/system';
import { catalogTasks } from '../history/catalog-worker.js';

serveTasks(catalogTasks);
