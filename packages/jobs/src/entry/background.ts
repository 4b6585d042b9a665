import { claimProcess } from '@holdfast/system';
import { type Context, serveCalls } from '../background/child.js';
import { keeper, OPERATIONS, placeOf } from '../background/operations.js';
import { survey } from '../status/reach.js';

claimProcess();

const catchUp = ({ corrupt }: { corrupt: boolean }, context: Context) => keeper.catchUp(placeOf(context), corrupt);

serveCalls({ ...OPERATIONS, catchUp, survey }, () => keeper.close());
