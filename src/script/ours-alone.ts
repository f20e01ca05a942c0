import { warning, type Problem } from '../support/problem.js';
import { keyAt, type Node } from './node.js';

export const oursAlone = (key: string, node: Node): Problem =>
  warning(`the Ruby CLI 1.6.0 lacks ${key}`, { ...keyAt(node, key), note: true, forRubyUsers: true });
