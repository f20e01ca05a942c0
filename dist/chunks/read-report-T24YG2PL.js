import { createRequire as __requireFrom } from 'node:module'; const require = __requireFrom(import.meta.url);
import{parseReport}from"./chunk-M4SGRDZG.js";import"./chunk-JXHGUL5J.js";import"./chunk-UE2RFVMH.js";import"./chunk-4I33XAPO.js";import"./chunk-LOCZM6OI.js";import"./chunk-E5UDCZUM.js";import"./chunk-VTCA5NGP.js";export{parseReport};
