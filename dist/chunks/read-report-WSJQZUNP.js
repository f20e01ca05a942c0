import { createRequire as __requireFrom } from 'node:module'; const require = __requireFrom(import.meta.url);
import{parseReport}from"./chunk-IT3GDERP.js";import"./chunk-3K4DIQYC.js";import"./chunk-C2M2O3OU.js";import"./chunk-4I33XAPO.js";import"./chunk-QCJGDD2U.js";import"./chunk-E5UDCZUM.js";import"./chunk-VTCA5NGP.js";export{parseReport};
