export { directPushers } from './direct-pushers.ts';
export { findRoute } from './find-route.ts';
export { awaitBox, faceRoute, leadBox } from './lead-box.ts';
export { heedWatcher, pushBox } from './push-box.ts';
export { backFromBox, closeOnBox, stageBehindBox } from './rearrange.ts';
export { checkPlace, watchSlip } from './watch-slip.ts';
