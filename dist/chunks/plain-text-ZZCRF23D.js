import { createRequire as __requireFrom } from 'node:module'; const require = __requireFrom(import.meta.url);
import{columns,consoleSummary,differenceLines,explainScript,findingLines}from"./chunk-M27M4WGS.js";import"./chunk-VZ36B6X3.js";import"./chunk-WKPII5C6.js";import"./chunk-QYSQT27Q.js";import"./chunk-2GQZMDTM.js";import"./chunk-E3NEQCS7.js";import"./chunk-2CGZ67HK.js";import"./chunk-EG4MMKAT.js";import"./chunk-ED3LZO6V.js";import"./chunk-LOCZM6OI.js";
import"./chunk-E5UDCZUM.js";import"./chunk-VTCA5NGP.js";export{columns,consoleSummary,differenceLines,explainScript,findingLines};
