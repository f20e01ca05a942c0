import { createRequire as __requireFrom } from 'node:module'; const require = __requireFrom(import.meta.url);
import{digestOf,pickShard}from"./chunk-TSSTOCHI.js";import"./chunk-E5UDCZUM.js";import"./chunk-VTCA5NGP.js";export{digestOf,pickShard};
