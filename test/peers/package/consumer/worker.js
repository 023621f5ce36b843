import { countUntilTranslated } from './checks.js';

countUntilTranslated().then((outcome) => globalThis.postMessage(outcome));
