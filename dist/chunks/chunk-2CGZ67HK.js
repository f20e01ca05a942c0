import { createRequire as __requireFrom } from 'node:module'; const require = __requireFrom(import.meta.url);
var runnableIdOf=ref=>ref.test_id??ref.test_group_id??ref.test_suite_id??"";export{runnableIdOf};
