import { setUpSplitters } from './controls/splitters.js';
import { byId } from './dom.js';
import { Playground } from './playground.js';

byId('not-started').remove();
setUpSplitters();
new Playground().start();
