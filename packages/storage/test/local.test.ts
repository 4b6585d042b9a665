import { LocalStorage } from '@holdfast/storage';
import { describeStorageConformance, tempFolder } from '@holdfast/testkit';

describeStorageConformance('a local folder', () => new LocalStorage(`${tempFolder()}/new/repository`));
