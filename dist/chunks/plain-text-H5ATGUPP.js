import { createRequire as __requireFrom } from 'node:module'; const require = __requireFrom(import.meta.url);
import{columns,consoleSummary,differenceLines,explainScript,findingLines}from"./chunk-4X3N2P42.js";import"./chunk-B5ZRK7WC.js";import"./chunk-WKPII5C6.js";import"./chunk-SCF6GWDF.js";import"./chunk-2GQZMDTM.js";import"./chunk-JMRTPGGB.js";import"./chunk-2CGZ67HK.js";import"./chunk-Y5RSEM7T.js";import"./chunk-ED3LZO6V.js";import"./chunk-LOCZM6OI.js";
import"./chunk-E5UDCZUM.js";import"./chunk-VTCA5NGP.js";export{columns,consoleSummary,differenceLines,explainScript,findingLines};
