import { createRequire as __requireFrom } from 'node:module'; const require = __requireFrom(import.meta.url);
import{columns,consoleSummary,differenceLines,explainScript,findingLines}from"./chunk-NBV5I4MO.js";import"./chunk-RTFW7B6E.js";import"./chunk-WKPII5C6.js";import"./chunk-QYSQT27Q.js";import"./chunk-2GQZMDTM.js";import"./chunk-E3NEQCS7.js";import"./chunk-2CGZ67HK.js";import"./chunk-EG4MMKAT.js";import"./chunk-ED3LZO6V.js";import"./chunk-QCJGDD2U.js";
import"./chunk-E5UDCZUM.js";import"./chunk-VTCA5NGP.js";export{columns,consoleSummary,differenceLines,explainScript,findingLines};
