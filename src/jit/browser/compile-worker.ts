// The compile worker's entry point. It has no top-level await, since bundlers make classic scripts of workers.

import { createCompile } from '../compiler.js';
import { loadBinaryen } from './load-binaryen.js';

loadBinaryen()
  .then(createCompile)
  .then((compile) => {
    self.onmessage = ({ data }) => self.postMessage(compile(data));
    self.postMessage('ready');
  }, reportError);
